"""The form of the course's notebooks. nbval runs them, and with them their own checks."""

import os
import re
import subprocess
import sys

import nbformat
import pytest

from nyqwidget.command import course_notebooks

each_notebook = pytest.mark.parametrize("path", course_notebooks(), ids=lambda path: path.stem)


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", ())


def is_folded(cell):
    """JupyterLab reads the first setting, and Colab the second and the title."""
    is_hidden = cell.metadata.get("jupyter", {}).get("source_hidden")
    return is_hidden and cell.metadata.get("cellView") == "form" and "# @title" in cell.source[:8]


@each_notebook
def test_it_opens_with_aims_and_keeps_its_checks_out_of_the_way(path):
    *cells, check = nbformat.read(path, 4).cells
    assert "you will be able to" in cells[0].source
    assert tagged(check, "check")
    assert is_folded(check)
    assert not check.outputs
    assert all(is_folded(cell) for cell in cells if tagged(cell, "figure"))
    assert not any("assert" in cell.source for cell in cells if cell.cell_type == "code")


@each_notebook
def test_each_predict_has_a_widget_a_folded_answer_and_a_check_on_that_widget(path):
    cells = nbformat.read(path, 4).cells
    places = [i for i, cell in enumerate(cells) if "**Predict.**" in cell.source]
    assert places
    for i in places:
        widget = cells[i + 1].source.splitlines()[-1]
        assert cells[i + 2].source.startswith("<details><summary>Answer</summary>")
        assert re.search(rf"drag\({widget},|\b{widget}\.\w+ = ", cells[-1].source)


@each_notebook
def test_its_links_lead_to_notebooks(path):
    words = "".join(cell.source for cell in nbformat.read(path, 4).cells)
    links = set(re.findall(r"\]\(([^)]+)\)", words))
    assert links
    assert links <= {x.name for x in course_notebooks()}


def test_nbval_runs_the_folded_checks(tmp_path):
    notebook = nbformat.read(course_notebooks()[0], 4)
    check = notebook.cells[-1]
    guard = check.source[: check.source.index("    from ")]
    check.source = f"{guard}    assert 'a false statement' == ''"
    notebook.cells = [check]
    nbformat.write(notebook, tmp_path / "wrong.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "wrong.ipynb"]
    # This test's own variable would open the guard, whatever nbval does.
    clean = {name: x for name, x in os.environ.items() if not name.startswith("PYTEST_")}
    ran = subprocess.run(command, cwd=tmp_path, env=clean, capture_output=True, text=True)
    assert "AssertionError" in ran.stdout
    assert "1 failed" in ran.stdout
