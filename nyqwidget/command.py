"""The `nyqwidget` command: open the course, build it as a site, or serve the explorer."""

import argparse
import importlib.util
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from nyqwidget.common.errors import InputError
from nyqwidget.common.printing import printable

PACKAGE = Path(__file__).parent
LAB_ONLY = (  # these extensions fail in Voilà
    "@jupyter-notebook/lab-extension",
    "@jupyterhub/jupyter-server-proxy",
    "jupyter_app_launcher",
)
COURSE_TITLE = "The generalized Nyquist criterion"
SITE_NEEDS = {"math_core": "math-core", "ziamath": "ziamath", "nh3": "nh3"}  # by module


def course_notebooks() -> list[Path]:
    """Return the notebooks, which lie inside an installed package and beside a checkout's."""
    home = PACKAGE if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent
    return sorted(home.glob("notebooks/*.ipynb"))


def copy_course(folder: Path) -> tuple[list[str], list[str]]:
    """Copy the notebooks that `folder` lacks. Returns the names copied and the names left alone."""
    folder.mkdir(parents=True, exist_ok=True)
    copied, kept = [], []
    for notebook in course_notebooks():
        try:
            with open(folder / notebook.name, "xb") as target:
                target.write(notebook.read_bytes())
            copied.append(notebook.name)
        except FileExistsError:
            kept.append(notebook.name)
    return copied, kept


def _parser() -> argparse.ArgumentParser:
    passed_on = "Other options, written as --port=8890 or --no-browser, go to the server."
    parser = argparse.ArgumentParser(
        prog="nyqwidget",
        description="The generalized Nyquist criterion.",
        epilog="With no command, runs `course`.",
    )
    commands = parser.add_subparsers(dest="command")
    copies = "copy the notebooks into a folder and open them"
    course = commands.add_parser("course", help=copies, epilog=passed_on, allow_abbrev=False)
    course.add_argument("folder", nargs="?", type=Path, default=Path("nyqwidget-course"))
    course.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    serves = printable("serve the explorer full-page, through Voilà")
    commands.add_parser("app", help=serves, epilog=passed_on)
    builds = "build the course as a static site, whose sliders work offline"
    site = commands.add_parser("site", help=builds, description=builds, allow_abbrev=False)
    site.add_argument(
        "folder", nargs="?", type=Path, default=Path("nyqwidget-site"), help="default: %(default)s"
    )
    own = "run and publish the notebooks in this folder, in place of the course"
    site.add_argument("--notebooks", type=Path, metavar="FOLDER", help=own)
    site.add_argument("--title", help="the site's name, at the top of each page")
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the `nyqwidget` command.

    Parameters
    ----------
    arguments : sequence of str, optional
        The words after the command's name; by default those of the command line. `course [FOLDER]`
        copies the notebooks and opens JupyterLab, and `app` serves the explorer through Voilà.
        Options that neither knows go to the server. `site [FOLDER]` builds static web pages of the
        course, or with `--notebooks FOLDER` of your own.

    Examples
    --------
    >>> import contextlib, tempfile
    >>> from nyqwidget.command import main
    >>> with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    ...     main(["course", "week1", "--copy-only"])  # doctest: +ELLIPSIS
    week1: ... notebooks copied, 0 already there and left alone.
    """
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "course")
    options, for_server = _parser().parse_known_args(words)
    if options.command == "site":
        _parser().parse_args(words)  # there is no server to take other options
        _build_site(options.folder, options.notebooks, options.title)
        return
    if options.command == "app":
        _serve_app(for_server)
        return
    try:
        copied, kept = copy_course(options.folder)
    except OSError as error:
        sys.exit(f"nyqwidget: cannot copy the course into {options.folder}: {error.strerror}.")
    counts = f"{len(copied)} notebooks copied, {len(kept)} already there and left alone"
    print(printable(f"{options.folder}: {counts}."), flush=True)
    if not options.copy_only:
        _open_course(options.folder, for_server)


def _build_site(folder: Path, notebooks: Path | None, title: str | None) -> None:
    if missing := [x for module, x in SITE_NEEDS.items() if not importlib.util.find_spec(module)]:
        install = f"python -m pip install {' '.join(missing)}"
        sys.exit(f"nyqwidget: the site needs the extra `site`. Install it with: {install}")

    def preparation(text: str) -> str:
        module = "nyqwidget.widgets.offline.showing"  # named so as to leave no variable behind
        return f"__import__({module!r}, fromlist=['prepare']).prepare({text!r})"

    source = notebooks.expanduser() if notebooks else course_notebooks()[0].parent
    title = title or (source.resolve().name if notebooks else COURSE_TITLE)
    try:
        from nyqwidget.export.site.build import build_site

        build_site(
            source,
            folder.expanduser(),
            title,
            preparation,
            lambda x: print(printable(x), flush=True),
        )
    except InputError as error:
        sys.exit(printable(f"nyqwidget: {error}"))
    except KeyboardInterrupt:
        sys.exit("nyqwidget: stopped.")


def _open_course(folder: Path, for_server: list[str]) -> None:
    from jupyterlab.labapp import main as launch

    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        for_server.append("--allow-root")
    os.chdir(folder)
    sys.argv[1:] = [f"--LabApp.default_url=/lab/tree/{course_notebooks()[0].name}", *for_server]
    launch()


def _serve_app(for_server: list[str]) -> None:
    if importlib.util.find_spec("voila") is None:
        sys.exit("nyqwidget: the app needs Voilà. Install it with: python -m pip install voila")
    unwanted = [f"--VoilaConfiguration.extension_denylist={name}" for name in LAB_ONLY]
    launch = importlib.import_module("voila.app").main
    notebook = str(PACKAGE / "app" / "explorer.ipynb")
    searched = [str(PACKAGE / "app"), os.environ.get("JUPYTER_PATH")]  # for the page's template
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, searched))
    has_own = any("template" in x.partition("=")[0] for x in for_server)
    template = [] if has_own else ["--template=nyqwidget"]
    sys.argv[1:] = [notebook, "--Voila.ip=127.0.0.1", *template, *unwanted, *for_server]
    launch()


if __name__ == "__main__":
    main()
