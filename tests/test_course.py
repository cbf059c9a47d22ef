"""The two editions of the course, and every exercise in both."""

import contextlib
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

from fewquake import InputError
from fewquake.course.editions import write_course

ROOT = Path(__file__).parents[1]
TOOLS = Path(sys.executable).parent
MODULES = sorted(path.name for path in ROOT.glob("nbs/1_course/*_module_*"))


@pytest.fixture(scope="module")
def editions(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    for arguments in (["student"], ["teacher", "--solutions"]):
        subprocess.run([TOOLS / "fewquake", "course", *arguments], cwd=folder, check=True)
    return folder


def verdicts(notebook):
    """What each check prints, when the notebook is run from the top."""
    plt.switch_backend("agg")
    names, said = {}, []
    for cell in nbformat.read(notebook, 4).cells:
        if cell.cell_type == "code":
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(cell.source, names)
            if re.search(r"^check\(", cell.source, re.MULTILINE):
                said.append(printed.getvalue())
    plt.close("all")
    return said, names["check"]


def test_there_are_six_modules():
    assert len(MODULES) == 6


@pytest.mark.parametrize("module", MODULES)
def test_every_starter_fails_with_its_hint_and_every_solution_passes(editions, module):
    said, check = verdicts(editions / "student/nbs/1_course" / module)
    assert len(said) >= 4 and not any(check.solved.values())
    for words, (_, hint) in zip(said, check._exercises.values(), strict=True):
        assert "Not yet" in words and f"Hint: {hint}" in words and "Error" not in words
    said, check = verdicts(editions / "teacher/nbs/1_course" / module)
    assert all("Right" in words for words in said) and all(check.solved.values()), said


def test_the_solutions_pass_the_linter(editions):
    pages = [editions / "teacher/nbs/1_course" / module for module in MODULES]
    command = [
        TOOLS / "ruff",
        "check",
        "--config",
        ROOT / "pyproject.toml",
        "--ignore",
        "I",
        *pages,
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("edition", ["student", "teacher"])
def test_an_edition_is_whole_and_clean(editions, edition):
    pages = list(editions.glob(f"{edition}/nbs/**/*.ipynb"))
    sources = [p for p in ROOT.glob("nbs/**/*.ipynb") if p.parent.name != ".ipynb_checkpoints"]
    assert len(pages) == len(sources) - (edition == "student")
    for page in pages:
        nbformat.validate(notebook := nbformat.read(page, 4))
        for cell in notebook.cells:
            assert not re.search(r"^#\|", cell.source, re.MULTILINE), page
            assert page.name not in MODULES or "_exercise(" not in cell.source
            assert edition == "teacher" or not cell.source.startswith("<details>")
            if cell.cell_type == "markdown":
                for target in re.findall(r"\]\(([\w./]+\.(?:ipynb|md))\)", cell.source):
                    assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_a_file_in_the_way_is_named(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match="Cannot write .*taken"):
        write_course(tmp_path / "taken")
    assert (tmp_path / "taken").read_text() == "mine"


def test_the_readme_repeats_only_figures_of_the_reference_pages():
    pages = [json.loads(page.read_text()) for page in ROOT.glob("nbs/8_reference/80[12]_*.ipynb")]
    outputs = json.dumps([cell.get("outputs") for page in pages for cell in page["cells"]])
    section = (ROOT / "README.md").read_text().split("## How good")[1].split("\n## ")[0]
    figures = re.findall(r"\b0\.\d\d\b", section)
    assert figures and not [figure for figure in figures if figure not in outputs]
