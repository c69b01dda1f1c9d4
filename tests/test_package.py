"""The wheel, the command, Binder's files and the stored notebooks."""

import hashlib
import json
import os
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import Distribution, distribution
from pathlib import Path

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from nyqwidget.command import course_notebooks, main

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted(x.name for x in (ROOT / "notebooks").glob("*.ipynb"))
PYODIDE = {
    "sys_platform": "emscripten",
    "platform_system": "Emscripten",
    "platform_machine": "wasm32",
}
# The compiled packages that we come to need, as pyodide-lock.json of Pyodide 314.0.8 has them.
BUILT_FOR_PYODIDE = {
    "contourpy": "1.3.3",
    "fonttools": "4.62.1",
    "kiwisolver": "1.5.0",
    "matplotlib": "3.10.8",
    "numpy": "2.4.6",
    "pandas": "3.0.2",
    "pillow": "12.2.0",
    "scipy": "1.18.0",
    "wcwidth": "0.6.0",
}


def test_the_command_never_overwrites_a_students_work(tmp_path, capsys):
    main(["course", str(tmp_path), "--copy-only"])
    first, second, *_ = sorted(tmp_path.iterdir())
    first.write_text("my answers", encoding="utf-8")
    second.unlink()
    main(["course", str(tmp_path), "--copy-only"])
    assert first.read_text(encoding="utf-8") == "my answers"
    assert second.read_bytes() == course_notebooks()[1].read_bytes()
    assert f"1 notebooks copied, {len(NOTEBOOKS) - 1} already there" in capsys.readouterr().out


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """The folder of a wheel that has been built and unpacked."""
    folder = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(command, cwd=ROOT, check=True)
    (wheel,) = folder.glob("*-py3-none-any.whl")
    zipfile.ZipFile(wheel).extractall(folder / "site")
    return folder / "site"


def test_the_wheel_works_outside_the_checkout(unpacked, tmp_path):
    script = (
        "import nyqwidget as nq, nyqwidget.command as c; c.main(['course', '--copy-only']);"
        "print(nq.__file__, nq.explore().result.verdict)"
    )
    environment = os.environ | {"PYTHONPATH": str(unpacked)}
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True
    )
    assert printed.endswith(f"{unpacked / 'nyqwidget' / '__init__.py'} stable\n")
    assert sorted(x.name for x in (tmp_path / "nyqwidget-course").iterdir()) == NOTEBOOKS
    assert (unpacked / "nyqwidget" / "py.typed").exists()


def test_the_lab_extension_is_installed_under_an_address_that_changes_with_it(unpacked):
    (folder,) = unpacked.glob("*.data/data/share/jupyter/labextensions/nyqwidget")
    about = json.loads((folder / "package.json").read_text(encoding="utf-8"))
    script, _, mark = about["jupyterlab"]["_build"]["load"].partition("?v=")
    content = (folder / script).read_text(encoding="utf-8").encode()
    assert mark == hashlib.sha256(content).hexdigest()[:12]


def not_to_be_had_in_pyodide(package, markers):
    """Follow the requirements through the installed packages, and return those with no build."""
    pending, seen, missing = list(package.requires), set(), set()
    while pending:
        wanted = Requirement(pending.pop())
        if wanted.marker and not wanted.marker.evaluate(markers | {"extra": ""}):
            continue
        name, found = canonicalize_name(wanted.name), distribution(wanted.name)
        is_built = name in BUILT_FOR_PYODIDE and BUILT_FOR_PYODIDE[name] in wanted.specifier
        if not (is_built or "-none-any" in found.read_text("WHEEL")):
            missing.add(name)
        if name not in seen:
            seen.add(name)
            pending += found.requires or []
    return missing


def test_the_wheels_requirements_resolve_under_pyodide(unpacked):
    package = Distribution.at(next(unpacked.glob("*.dist-info")))
    assert not_to_be_had_in_pyodide(package, PYODIDE) == set()
    assert {"pyzmq", "tornado"} <= not_to_be_had_in_pyodide(package, {})  # without the markers


def test_binder_lists_the_projects_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    listed = (ROOT / "binder" / "requirements.txt").read_text(encoding="utf-8").splitlines()
    assert [line for line in listed if not line.startswith("#")] == project["dependencies"]


@pytest.mark.parametrize("path", course_notebooks(), ids=lambda path: path.stem)
def test_a_notebook_reads_without_a_kernel(path):
    notebook = nbformat.read(path, 4)
    outputs = [x.data for cell in notebook.cells for x in cell.get("outputs", ()) if "data" in x]
    widgets = [
        x for x in outputs if x["text/plain"].startswith(("<Explorer", "<Exercise", "<Tuner"))
    ]
    assert widgets
    assert all("image/png" in x for x in widgets)
    assert "widgets" not in notebook.metadata
    assert path.stat().st_size < 200_000
    words = "".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "**Predict" in words
    assert "<details>" in words
