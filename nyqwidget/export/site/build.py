"""Build the site, from first to last."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import counted
from nyqwidget.export.site.cells import chapter_of
from nyqwidget.export.site.chapter import page_name
from nyqwidget.export.site.folder import check_folder, write_folder
from nyqwidget.export.site.font import font_file
from nyqwidget.export.site.links import join_chapters
from nyqwidget.export.site.pages import INDEX, site_files
from nyqwidget.export.site.running import copy_for_running, read_notebook, run_notebooks


def build_site(
    source: Path,
    folder: Path,
    title: str,
    preparation: Callable[[str], str],
    report: Callable[[str], None],
) -> None:
    """Run the notebooks in `source`, and write their pages into `folder`.

    `preparation` is as for `run_notebooks`, and `report` is given lines on progress and warnings.
    Whatever can be refused is refused before the first notebook runs.
    """
    notebooks = [read_notebook(x) for x in _notebooks_in(source)]
    check_folder(folder, [INDEX, *(page_name(x.name) for x in notebooks)])
    font_file()
    with tempfile.TemporaryDirectory(prefix=".nyqwidget-", ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch, "notebooks")
        copy_for_running(source, copy)
        report(f"Running {counted(len(notebooks), 'notebook')}, and drawing every slider's frames.")
        run_notebooks(notebooks, copy, preparation, report)
        chapters = [chapter_of(x) for x in notebooks]
        documents = join_chapters(chapters, source, copy)
    files = site_files(chapters, documents, title)
    write_folder(folder, files)
    for warning in (x for chapter in (*chapters, *documents) for x in chapter.warnings):
        report(f"Warning: {warning}")
    size = f"{sum(map(len, files.values())) / 2**20:.1f} MB"
    report(f"Wrote {counted(len(chapters), 'chapter')}, {size}. Open {folder / INDEX}")


def _notebooks_in(source: Path) -> list[Path]:
    """Return them in the order of their names, with week2 before week10."""

    def order(path: Path) -> list[str | int]:
        parts = re.split(r"(\d+)", path.stem.casefold())
        return [int(x) if i % 2 else x for i, x in enumerate(parts)]

    try:
        found = [x for x in source.iterdir() if x.suffix == ".ipynb" and x.name[0] != "."]
    except OSError as error:
        raise InputError(f"Cannot read the folder {source}: {error.strerror}.") from None
    if not found:
        raise InputError(f"There are no notebooks (.ipynb) in {source}.")
    return sorted(sorted(found), key=order)
