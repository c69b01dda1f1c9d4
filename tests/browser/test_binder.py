"""Binder's server stops the stalest kernel to make room, and the student loses nothing."""

import pytest
from playwright.sync_api import expect

from tests.browser.harness import (
    BINDER,
    Jupyter,
    button_named,
    megabytes,
    open_notebook,
    run_all_and_wait,
    write_notebook,
)

pytestmark = pytest.mark.hosts

BUDGET = 700  # megabytes: room for two kernels
HUNGRY = "ballast = bytearray(b'x') * 330_000_000"


def test_a_kernel_gives_way_and_its_widgets_come_back(page, tmp_path):
    jupyter = Jupyter(tmp_path)
    notebooks = ["import nyqwidget as nq", "nq.explore()"], ["1", "2"], ["3"], [HUNGRY]
    first, second, third, hungry = (write_notebook(tmp_path, *x).name for x in notebooks)

    def running():
        return {x["path"] for x in jupyter.sessions()}

    with jupyter.serve(f"--config={BINDER}", f"--ThriftyKernelManager.budget={BUDGET}") as server:
        page.goto(jupyter.url("lab"))
        open_notebook(page, first)
        run_all_and_wait(page)
        button_named(page, "edit").click()
        page.locator(".nyq textarea").first.fill("3/(s-1)")
        expect(page.locator(".nyq-verdict")).to_contain_text("P = 1")
        open_notebook(page, second)  # and it is not run
        open_notebook(page, third)
        run_all_and_wait(page)
        assert running() == {second, third}

        open_notebook(page, first)
        expect(page.locator(".nyq-stopped:visible")).to_contain_text("kernel was stopped")
        page.locator(".nyq-stopped:visible").get_by_text("Run all cells").click()
        button_named(page, "bring my changes back").click()
        expect(page.locator(".nyq-verdict")).to_contain_text("P = 1")
        assert running() == {third, first}

        open_notebook(page, second)
        expect(page.locator(".nyq-stopped:visible")).to_have_count(0)
        run_all_and_wait(page)
        assert running() == {first, second}

        open_notebook(page, hungry)  # it fits at first, and then outgrows its allowance
        run_all_and_wait(page)
        expect(page.locator(".nyq-stopped")).to_have_count(3)
        page.wait_for_function(
            "() => [...jupyterapp.serviceManager.sessions.running()].length == 1"
        )
        assert running() == {hungry}
        assert 330 < megabytes(server) < BUDGET
        page.goto("about:blank")
    page.logged_errors.clear()  # the front end's, about the kernels that went
