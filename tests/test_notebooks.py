"""Every notebook runs, and the package is what they export."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[1]
TOOLS = Path(sys.executable).parent
NOTEBOOKS = sorted((ROOT / "nbs").glob("*.ipynb"))


def code_cells(notebook):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def flags(notebook):
    return {
        match[1]
        if (match := re.match(r"#\| (realdata|benchmark)", "".join(cell["source"])))
        else None
        for cell in code_cells(notebook)
    }


def run(notebook, *options):
    done = subprocess.run(
        [TOOLS / "nbdev-test", notebook, *options],
        cwd=ROOT,
        env={**os.environ, "FEWQUAKE_CUT_DOWN": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "Success" in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize(
    "notebook", [n for n in NOTEBOOKS if None in flags(n)], ids=lambda n: n.stem
)
def test_runs_offline(notebook):
    run(notebook)


@pytest.mark.parametrize(
    "notebook", [n for n in NOTEBOOKS if "realdata" in flags(n)], ids=lambda n: n.stem
)
def test_runs_on_real_data(notebook, real_data):
    run(notebook, "--flags", "realdata")


def test_export_is_in_sync(tmp_path):
    shutil.copytree(ROOT / "nbs", tmp_path / "nbs")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    subprocess.run([TOOLS / "nbdev-export"], cwd=tmp_path, check=True)
    exported, committed = (
        {path.relative_to(root): path.read_bytes() for path in (root / "fewquake").rglob("*.py")}
        for root in (tmp_path, ROOT)
    )
    assert exported == committed, "run `make export`"


def test_saved_outputs_come_from_one_clean_run():
    for notebook in NOTEBOOKS:
        cells = code_cells(notebook)
        assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1)), (
            notebook
        )
        for output in (output for cell in cells for output in cell["outputs"]):
            assert output["output_type"] != "error" and output.get("name") != "stderr", notebook


def test_the_site_lists_every_notebook():
    front, *parts = yaml.safe_load((ROOT / "_quarto.yml").read_text())["website"]["sidebar"][
        "contents"
    ]
    listed = [front, *(chapter for part in parts for chapter in part["contents"])]
    assert sorted(ROOT / chapter for chapter in listed) == NOTEBOOKS


def test_links_between_pages_resolve():
    for page in [*NOTEBOOKS, ROOT / "README.md", ROOT / "data/README.md"]:
        for target in re.findall(
            r"\]\(([\w./]+\.(?:ipynb|md))\)", page.read_text(encoding="utf-8")
        ):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
