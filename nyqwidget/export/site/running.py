"""Read notebooks and run them, side by side, in a scratch copy of their folder."""

import os
import re
import shutil
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from nyqwidget.common.errors import InputError, quote
from nyqwidget.export.site.folder import MANIFEST

CELL_SECONDS = 600  # a cell that takes longer is taken to hang
MOST_KERNELS = 4  # at once: each holds some 200 MB
MOST_COPIED = 500 * 2**20  # bytes: a larger folder is not a course's own
KERNEL_SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "OPENBLAS_NUM_THREADS": "1",  # the kernels have a core each
}
KERNEL_ARGUMENTS = ["--InlineBackend.figure_formats=retina"]
COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")

Cell = Any  # nbformat's, which is a dictionary with attributes


class Notebook(NamedTuple):
    name: str  # of its file
    cells: dict[int, Cell]  # under their numbers from 1, without those that are left out


def tags(cell: Cell) -> Sequence[str]:
    return cell.get("metadata", {}).get("tags", ())


def read_notebook(path: Path) -> Notebook:
    """Return the cells that are run and shown. A "check" cell would give the answers away."""
    try:
        cells = nbformat.reads(path.read_text(encoding="utf-8"), as_version=4).cells
        kept = {i: x for i, x in enumerate(cells, 1) if x.source.strip() and x.cell_type != "raw"}
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a notebook: {str(error).splitlines()[0]}") from None
    return Notebook(path.name, {i: x for i, x in kept.items() if "check" not in tags(x)})


def copy_for_running(source: Path, target: Path) -> None:
    """Copy the notebooks' data and modules, so that a cell that saves a file spoils nothing."""
    size = 0

    def left_out(folder: str, names: list[str]) -> list[str]:
        nonlocal size
        unwanted = [x for x in names if _is_no_data(Path(folder, x))]
        paths = (Path(folder, x) for x in names if x not in unwanted)
        size += sum(x.stat().st_size for x in paths if x.is_file())
        if size > MOST_COPIED:
            raise InputError(
                f"{source} holds over {MOST_COPIED // 2**20} MB, and the notebooks run in a copy "
                "of it. Give them a folder of their own."
            )
        return unwanted

    try:
        shutil.copytree(source, target, ignore=left_out, copy_function=shutil.copyfile)
        for folder, _, _ in os.walk(target):
            os.chmod(folder, 0o700)  # an installed course may be read-only
    except OSError as error:
        cause = error.args[0][0][2] if isinstance(error, shutil.Error) else error
        raise InputError(f"Cannot copy {source}, to run the notebooks in: {cause}") from None


def _is_no_data(path: Path) -> bool:
    if path.name.startswith(".") or path.name == "__pycache__":
        return True
    if path.is_dir():
        is_circle = path.is_symlink() and path.parent.resolve().is_relative_to(path.resolve())
        return is_circle or any(os.path.exists(path / x) for x in (MANIFEST, "pyvenv.cfg"))
    return not path.is_file()


def run_notebooks(
    notebooks: Sequence[Notebook],
    folder: Path,
    preparation: Callable[[str], str],
    report: Callable[[str], None],
) -> None:
    """Put fresh outputs into the cells. The first failure stops every notebook.

    Before each cell, the kernel runs the code that `preparation` gives for the text round it.
    """
    stop = threading.Event()
    runs = [_Run(x, folder, preparation, stop) for x in notebooks]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(min(cores or 1, MOST_KERNELS)) as pool:
        try:
            # Late chapters tend to take longest, and one that starts last leaves cores idle.
            names = {pool.submit(x.run): x.notebook.name for x in reversed(runs)}
            for count, done in enumerate(as_completed(names), 1):
                report(f"[{count}/{len(runs)}] {names[done]}, {done.result():.0f} s")
        except BaseException:
            stop.set()
            pool.shutdown(wait=False, cancel_futures=True)
            for run in runs:
                run.kill()
            raise


class _Run:
    def __init__(
        self,
        notebook: Notebook,
        folder: Path,
        preparation: Callable[[str], str],
        stop: threading.Event,
    ) -> None:
        self.notebook, self._folder, self._stop = notebook, folder, stop
        self._numbers: list[int] = []  # for each cell that is run, the notebook's own
        self._number, script = 0, nbformat.v4.new_notebook()
        for number, cell in notebook.cells.items():
            if cell.cell_type == "code":
                before = nbformat.v4.new_code_cell(preparation(_section_round(notebook, number)))
                script.cells += [before, cell]
                self._numbers += [number, number]
        self._client = NotebookClient(
            script,
            kernel_name="python3",
            timeout=CELL_SECONDS,
            store_widget_state=False,
            record_timing=False,
            shutdown_kernel="immediate",
            extra_arguments=list(KERNEL_ARGUMENTS),
            on_cell_start=self._begin,
            on_cell_executed=self._look_for_errors,
        )
        self._client.widget_registry = {}  # so what an Output widget catches is the cell's output

    def run(self) -> float:
        """Return the seconds that it took."""
        started, quiet = time.perf_counter(), subprocess.DEVNULL
        if not self._numbers:
            return 0.0
        # With no folders to look in, "python3" is this very Python, which is sure to have us.
        self._client.create_kernel_manager().kernel_spec_manager.kernel_dirs = []
        try:
            self._client.execute(
                cwd=str(self._folder), env=os.environ | KERNEL_SETTINGS, stdout=quiet, stderr=quiet
            )
        except CellExecutionError as error:
            raise self._failure(_raised(error.ename, error.evalue)) from None
        except CellTimeoutError:
            raise self._failure(f"still ran after {CELL_SECONDS} s.") from None
        except DeadKernelError:
            raise self._failure("ended the kernel.") from None
        except RuntimeError as error:
            raise InputError(f"Cannot start a kernel for {self.notebook.name}: {error}") from None
        return time.perf_counter() - started

    def kill(self) -> None:
        provisioner = getattr(self._client.km, "provisioner", None)
        if process := getattr(provisioner, "process", None):
            process.kill()

    def _begin(self, cell: Cell, cell_index: int) -> None:
        self._number = self._numbers[cell_index]
        if self._stop.is_set():
            raise self._failure("was not run, since the build has stopped.")

    def _look_for_errors(self, cell: Cell, cell_index: int, execute_reply: Any) -> None:
        """An error in showing a value does not fail its cell, but must fail the build."""
        errors = [x for x in cell.outputs if x.output_type == "error"]
        if errors and "raises-exception" not in tags(cell):
            raise self._failure(_raised(errors[0].ename, errors[0].evalue))

    def _failure(self, what: str) -> InputError:
        line = self.notebook.cells[self._number].source.strip().splitlines()[0]
        return InputError(f"{self.notebook.name}: cell {self._number}, {quote(line, 50)}, {what}")


def _raised(name: str, message: str) -> str:
    hint = "\nThe notebooks run in a copy of their folder: name a file outside it by its full path."
    return f"raised {name}: {COLOUR_CODE.sub('', message)}{hint * (name == 'FileNotFoundError')}"


def _section_round(notebook: Notebook, number: int) -> str:
    """Return the markdown from the heading before a cell to the heading after it."""
    mark = "\0"
    texts = (
        mark if i == number else x.source if x.cell_type == "markdown" else ""
        for i, x in notebook.cells.items()
    )
    sections = re.split(r"^#{1,2} ", "\n\n".join(texts), flags=re.MULTILINE)
    return next(x for x in sections if mark in x).replace(mark, "")
