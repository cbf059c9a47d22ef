"""Install a wheel, and then the last commit, outside the checkout. Run the demo
and write the course from each.

    python tests/check_install.py

Each gets a new environment, and its package folder is made read-only. The wheel's user has a
cache folder; the commit's has nowhere to write but the temporary folder. With --borrow the
environments take their dependencies from this one, and nothing is downloaded.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(*command, **options):
    subprocess.run([str(part) for part in command], check=True, **options)


def built_wheel(folder, pip_options):
    """From a copy, so that no build folder is left in the checkout."""
    (source := folder / "source").mkdir()
    for name in ("fewquake", "nbs"):
        shutil.copytree(ROOT / name, source / name)
    (source / "data").mkdir()
    for name in (
        "data/README.md",
        "pyproject.toml",
        "setup.py",
        "settings.ini",
        "README.md",
        "LICENSE",
    ):
        shutil.copy(ROOT / name, source / name)
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", *pip_options, "-w", folder, source)
    return next(folder.glob("*.whl"))


def check(folder, requirement, borrow, has_cache):
    venv.create(folder / "env", symlinks=True)
    python, (packages,) = folder / "env/bin/python", folder.glob("env/lib/*/site-packages")
    options = ["-c", ROOT / "constraints.txt"]
    if borrow:
        (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        options = ["--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(sys.executable, "-m", "pip", "--python", python, "install", "-q", *options, requirement)

    (home := folder / "home").mkdir()
    run("chmod", "-R", "a-w", packages / "fewquake", *[home] * (not has_cache))
    before = sorted(packages.glob("fewquake/**/*"))
    # Root may write anywhere, unless the process gives that right up.
    humble = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    options = {"cwd": folder, "env": {"PATH": os.environ["PATH"], "HOME": str(home)}}
    probe = "import fewquake, sys; assert fewquake.__file__.startswith(sys.prefix)"
    run(*humble, python, "-c", probe, **options)
    run(*humble, folder / "env/bin/fewquake", "demo", "--out", "out", **options)
    run(*humble, folder / "env/bin/fewquake", "course", "class", **options)
    assert all(
        (folder / "class/nbs" / name).exists()
        for name in ("1_course/101_module_preprocessing.ipynb", "results")
    )
    assert (folder / "out/report.html").exists() and before == sorted(
        packages.glob("fewquake/**/*")
    )
    assert any(home.rglob("*.nbi")) == has_cache
    print(f"{requirement}: the demo and the course came from a read-only folder", flush=True)


if __name__ == "__main__":
    borrow = "--borrow" in sys.argv
    with tempfile.TemporaryDirectory() as name:
        wheel = built_wheel(Path(name), ["--no-build-isolation"] * borrow)
        check(Path(name, "wheel"), wheel, borrow, has_cache=True)
        check(Path(name, "git"), f"git+{ROOT.as_uri()}", borrow, has_cache=False)
