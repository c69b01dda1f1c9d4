import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import QUIET, Jupyter, find_chromium, open_page

NOT_OURS = "Failed to load resource"  # the widgets request nothing
PATIENCE = 60_000
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium() or playwright.chromium.executable_path
        if not os.path.exists(path):
            reason = "no Chromium: install it, or set CHROMIUM to its path"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    jupyter = Jupyter(tmp_path_factory.mktemp("jupyter"))
    with jupyter.serve():
        yield jupyter


@pytest.fixture
def jupyter(server):
    yield server
    server.stop_kernels()


@pytest.fixture
def page(browser):
    """A page that fails its test if it logs an error of ours."""
    page = open_page(browser)
    page.set_default_timeout(PATIENCE)
    yield page
    page.close()
    assert [x for x in page.logged_errors if not x.startswith(NOT_OURS)] == []
