"""The memory of a server with Binder's settings, while a browser opens and runs every notebook."""

import shutil
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from nyqwidget.command import course_notebooks
from tests.browser.harness import (
    BINDER,
    QUIET,
    Jupyter,
    find_chromium,
    megabytes,
    open_notebook,
    open_page,
    run_all_and_wait,
)

LIMIT = 1000  # megabytes
LOOK_EVERY = 0.05  # seconds


@contextmanager
def watching(server):
    """Yield a list that fills with the resident memory of the server and its kernels together."""
    seen, done = [], threading.Event()

    def watch():
        while not done.wait(LOOK_EVERY):
            seen.append(megabytes(server))

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield seen
    finally:
        done.set()
        thread.join()


def peak(browser, *options):
    with tempfile.TemporaryDirectory() as folder:
        jupyter, page = Jupyter(Path(folder)), open_page(browser)
        page.set_default_timeout(600_000)
        names = [Path(shutil.copy(x, folder)).name for x in course_notebooks()]
        with jupyter.serve(*options) as server, watching(server) as seen:
            page.goto(jupyter.url("lab"))
            for name in names:
                open_notebook(page, name)
            for name in names:
                open_notebook(page, name)
                run_all_and_wait(page)
            page.on("dialog", lambda dialog: dialog.accept())  # about leaving work unsaved
            page.goto(jupyter.url("lab"))  # every tab comes back, and asks for its kernel at once
            open_notebook(page, names[0])
            run_all_and_wait(page)
            kernels = len(jupyter.sessions())
            page.close()
    return len(names), kernels, max(seen)


def run():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        for name, options in (
            ("Jupyter's own settings", ()),
            ("Binder's", (f"--config={BINDER}",)),
        ):
            count, kernels, most = peak(browser, *options)
            print(
                f"{name}: {count} notebooks, {kernels} kernels left, at most {most:.0f} MB",
                flush=True,
            )
    return most < LIMIT
