"""Every widget under Colab's versions of the libraries, in the classic notebook.

.ci/run makes the environment and names this file. In any other environment it fails.
"""

import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.harness import (
    Jupyter,
    button_named,
    centre,
    check_answers,
    drag,
    drag_slider,
    drawn_locus,
    panel,
    serving,
    slider_named,
    upload,
    write_notebook,
    write_scan,
)

PINS = Path(__file__).parents[2] / ".ci" / "colab.txt"
# As in Colab, a hook marks the outputs that its manager is to show. It sees only display data.
MOCK = """
import sys, types

def hook(message):
    marked.extend(x for x in message["content"].get("data", ()) if "widget-view" in x)
    return message

def enable():
    if hook not in get_ipython().display_pub._hooks:
        get_ipython().display_pub.register_hook(hook)

marked, colab = [], types.ModuleType("google.colab")
colab.output = types.SimpleNamespace(enable_custom_widget_manager=enable)
sys.modules["google.colab"] = colab
import nyqwidget as nq
"""


class Classic(Jupyter):
    def serve(self):
        command = [sys.executable, "-m", "notebook", "--no-browser", "--allow-root"]
        command += ["--ip=127.0.0.1", f"--port={self.port}", f"--NotebookApp.token={self.token}"]
        return serving(command, self.port, self.folder, cwd=self.folder)

    def run(self, page, *cells):
        page.goto(self.url(f"notebooks/{write_notebook(self.folder, MOCK, *cells).name}"))
        page.wait_for_function(
            """() => window.Jupyter?.notebook?.kernel?.info_reply.status === "ok"
                && "jupyter.widget" in Jupyter.notebook.kernel.comm_manager.targets"""
        )
        page.logged_errors.clear()  # those of the front end's own start
        page.evaluate("() => { Jupyter.notebook.execute_all_cells() }")
        page.locator(".nyq .bqplot .curve").first.wait_for(state="attached")
        page.wait_for_function("() => !document.querySelector('.cell.running')")


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    classic = Classic(tmp_path_factory.mktemp("classic"))
    with classic.serve():
        yield classic


def verdict(page):
    return page.locator(".nyq-verdict")


def test_installing_us_moved_nothing():
    lines = [x for x in PINS.read_text(encoding="utf-8").splitlines() if not x.startswith("#")]
    pins = dict(x.split("==") for x in lines)
    assert version("nyqwidget")
    assert {name: version(name) for name in pins} == pins


def test_dragging_k_and_uploading_a_file(jupyter, page, tmp_path):
    jupyter.run(page, "nq.explore()", "print(len(marked), 'marked')")
    expect(page.get_by_text("1 marked")).to_be_visible()
    expect(verdict(page)).to_contain_text("✓ Stable")
    expect(page.locator(".nyq-matrix .nyq-grid")).to_be_visible()
    track = slider_named(page, "gain k").locator(".ui-slider")
    assert "rgb(31, 157, 85)" in track.evaluate("x => getComputedStyle(x).backgroundImage")
    ink = page.locator('path.line[style*="nyq-ink"]').first
    assert ink.evaluate("x => getComputedStyle(x).stroke") != "none"
    before = drawn_locus(page).get_attribute("d")
    drag_slider(page, slider_named(page, "K"), 0.8)
    expect(verdict(page)).to_contain_text("✗ Unstable")
    expect(drawn_locus(page)).not_to_have_attribute("d", before)
    expect(page.locator(".nyq-ranges")).to_contain_text("stable for")  # once the hand rests
    area = panel(page, "λ-plane").locator(".plotarea_events").bounding_box()
    assert area["width"] == pytest.approx(area["height"], abs=1), "circles are oval"
    assert area["height"] > 300

    page.locator(".widget-play button").first.click()
    expect(page.get_by_text("turned so far")).to_be_visible()
    page.locator(".widget-play button").nth(1).click()
    with page.expect_download():
        button_named(page, "save").click()

    button_named(page, "edit").click()
    upload(page, write_scan(tmp_path / "scan.csv"))
    expect(page.locator(".nyq-error")).to_contain_text("frequency unit")
    page.get_by_label("frequency unit").select_option("Hz")
    expect(verdict(page)).to_contain_text("Z = P − C = 2")
    upload(page, write_scan(tmp_path / "scan.csv", gain=4))  # of the same name
    expect(verdict(page)).to_contain_text("✓ Stable")
    page.locator(".nyq textarea").first.fill("a/(s-2)")
    expect(verdict(page)).to_contain_text("P = 1")
    expect(slider_named(page, "a")).to_be_visible()


def test_the_exercise_and_the_tuner(jupyter, page):
    tuner = "nq.explore_polak('1/(s-2)', 'k', params={'k': (0, 10, 1)})"
    jupyter.run(page, "nq.exercise('3/(s-1)')", tuner)
    check_answers(page, "1", "1", "yes")
    expect(page.get_by_text("✓ Stable")).to_be_visible()
    expect(page.get_by_text("Not S-stable")).to_be_visible()
    button_named(page, "Tune").click()
    expect(page.get_by_text("✓ Certified")).to_be_visible()


def test_the_magic_and_the_map(jupyter, page):
    cell = "%%nyquist K=0:12:3 gain=0:2:1 panels=loci,map\nK/(s(s+1)(s+2))"
    jupyter.run(page, "%load_ext nyqwidget", cell)
    regions = panel(page, "Where it is stable")
    expect(regions.locator('path.line[style*="fill: rgb(31, 157, 85)"]')).to_be_visible()
    x, y = centre(regions.locator(".dot"))
    stop = x + 0.5 * regions.bounding_box()["width"], y
    drag(page, (x, y), stop)
    expect(slider_named(page, "K").locator(".widget-readout")).to_have_text("9")
    expect(page.locator(".nyq-ranges")).to_contain_text("0.6667")
    expect(verdict(page)).to_contain_text("✗ Unstable")
    assert centre(regions.locator(".dot")) == pytest.approx(stop, abs=3), "the ring lags"
    button_named(page, "more").click()
    page.get_by_label("step response").check()
    expect(panel(page, "Step response: unstable")).to_be_visible()
