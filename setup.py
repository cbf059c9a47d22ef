"""Hand settings.ini to setuptools, and put a copy of the notebooks into the built package."""

import shutil
from configparser import ConfigParser
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).parent


class BuildWithBook(build_py):
    """Let `fewquake course` work without a checkout."""

    def run(self) -> None:
        """Copy the modules, and then the book."""
        super().run()
        if not self.editable_mode:
            book = Path(self.build_lib, "fewquake", "book")
            shutil.rmtree(book, ignore_errors=True)
            shutil.copytree(ROOT / "nbs", book / "nbs", ignore=shutil.ignore_patterns(".*", "_*"))
            (book / "data").mkdir()
            shutil.copy(ROOT / "data/README.md", book / "data")


parser = ConfigParser()
parser.read(ROOT / "settings.ini", encoding="utf-8")
settings = parser["DEFAULT"]

names = "cluster", "siamese", "course", "docs", "dev"
extras = {name: settings[f"{name}_requirements"].split() for name in names}
extras["dev"] = sum(extras.values(), [])
extras["course"] += extras["siamese"]

setup(
    description=settings["description"],
    keywords=settings["keywords"].split(),
    install_requires=settings["requirements"].split(),
    extras_require=extras,
    cmdclass={"build_py": BuildWithBook},
)
