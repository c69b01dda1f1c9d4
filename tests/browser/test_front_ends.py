"""The other places where the explorer must appear."""

import sys

import pytest
from playwright.sync_api import expect

import nyqwidget as nq
from tests.browser.harness import (
    PROJECTOR,
    box_of,
    drag_slider,
    drawn_locus,
    font_size,
    free_port,
    run_all,
    serving,
    slider_named,
    wait_for_kernel,
)
from tests.loops import HUANG

pytestmark = pytest.mark.hosts


def assert_live_and_legible(page, scheme):
    expect(drawn_locus(page)).to_be_visible()
    drag_slider(page, slider_named(page, "K"), 0.8)
    expect(page.locator(".nyq-verdict")).to_contain_text("Unstable")
    for selector, style in (
        (".nyq-verdict span", "color"),
        (".nyq-legend", "color"),
        ('path.line[style*="nyq-ink"]', "stroke"),
    ):
        colour = page.locator(selector).first.evaluate(f"x => getComputedStyle(x).{style}")
        is_bright = int(colour.partition("(")[2].partition(",")[0]) > 128
        assert is_bright == (scheme == "dark"), selector


@pytest.mark.parametrize(
    ("front_end", "scheme"), [("lab", "dark"), ("notebook", "light"), ("notebook", "dark")]
)
def test_notebook_front_ends(jupyter, page, front_end, scheme):
    page.emulate_media(color_scheme=scheme)
    jupyter.run(page, "import nyqwidget as nq\nnq.explore()", front_end=front_end)
    assert_live_and_legible(page, scheme)


def test_the_app_fills_the_screen_with_no_code_and_nothing_from_outside(page, tmp_path):
    port, outside = free_port(), []
    page.route(
        lambda url: not url.startswith(f"http://127.0.0.1:{port}/"),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    page.set_viewport_size(PROJECTOR)
    command = [sys.executable, "-m", "nyqwidget.command", "app", "--no-browser", f"--port={port}"]
    with serving(command, port, tmp_path):
        for scheme in ("light", "dark"):
            page.goto(f"http://127.0.0.1:{port}/?theme={scheme}")
            assert_live_and_legible(page, scheme)
            assert "import" not in page.locator("body").inner_text()
        _, _, right, bottom = box_of(page.locator(".nyq"))
        assert 0.97 < right / PROJECTOR["width"] <= 1
        assert 0.93 < bottom / PROJECTOR["height"] <= 1
        for text in (".nyq-legend", ".nyq-large .tick text", ".widget-label", ".nyq-verdict span"):
            assert font_size(page.locator(text).first) > 22, text
        assert outside == []
        page.goto("about:blank")


def test_the_launcher_tile(jupyter, page):
    page.goto(jupyter.url("lab/workspaces/launcher"))
    page.locator(".jp-LauncherCard").filter(has_text="Nyquist explorer").click()
    expect(page.locator(".jp-Cell").first).to_contain_text("nq.explore")
    wait_for_kernel(page)
    run_all(page)
    expect(page.locator(".nyq-verdict")).to_contain_text("Stable")


def test_the_saved_page_works_offline(page, tmp_path):
    explorer = nq.explore(HUANG, params={"K": (0, 50, 16)})
    explorer.save(tmp_path / "huang.html")
    explorer.close()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.context.set_offline(True)
    page.goto((tmp_path / "huang.html").as_uri())
    frame = page.locator("section:visible")
    expect(frame).to_contain_text("✓ Stable")
    before = frame.screenshot()
    for _ in range(9):
        page.locator("input").press("ArrowRight")
    expect(page.locator("output")).to_have_text("25")
    expect(frame).to_contain_text("Marginal")
    page.locator("input").press("End")
    expect(frame).to_contain_text("✗ Unstable")
    assert frame.screenshot() != before
    assert len(requests) == 1
