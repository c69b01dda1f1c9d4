"""The explorer in the room that it is given, and at the lectern."""

import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.harness import (
    LAPTOP,
    PROJECTOR,
    box_of,
    button_named,
    drag_slider,
    drawn_locus,
    font_size,
    panel,
    point_on,
    slider_named,
)

IMPORT = "import nyqwidget as nq\n"
WINDOWS = ((PROJECTOR, 600), ({"width": 700, "height": 900}, 300), (LAPTOP, 400))


def resized(page, window):
    """Resize the window, and wait until every figure has been drawn at its new size."""
    page.set_viewport_size(window)
    page.wait_for_timeout(300)
    page.wait_for_function(
        """() => [...document.querySelectorAll(".nyq-large .bqplot")].every(figure => {
            const drawn = figure.querySelector(".plotarea_events").getBoundingClientRect();
            return Math.abs(drawn.width - figure.getBoundingClientRect().width) < 0.5;
        })"""
    )


def test_it_follows_the_window(jupyter, page):
    jupyter.run(page, IMPORT + "nq.explore()")
    loci, looks = panel(page, "λ-plane"), []
    for window, least in WINDOWS:
        resized(page, window)
        left, top, right, bottom = box_of(loci.locator(".plotarea_events"))
        assert bottom - top >= least
        assert right - left == pytest.approx(bottom - top, abs=1), "circles are oval"
        assert panel(page, "s-plane").bounding_box()["height"] < bottom - top
        assert (left, top) < box_of(panel(page, "s-plane"))[:2] or top < box_of(
            panel(page, "s-plane")
        )[1]
        for part in (loci, page.locator(".nyq-verdict"), slider_named(page, "K")):
            expect(part).to_be_in_viewport(ratio=0.999)
        matrix = page.locator(".nyq-matrix")
        assert matrix.evaluate("x => x.scrollWidth <= x.clientWidth + 1"), "the matrix is cut"
        stroke = drawn_locus(page).evaluate("x => parseFloat(getComputedStyle(x).strokeWidth)")
        looks += [x / (bottom - top) for x in (stroke, font_size(loci.locator("text.label").last))]
    assert looks == pytest.approx(looks[:2] * 3, rel=0.03)

    button_named(page, "more").click()
    for name in ("magnitude", "phase"):
        page.get_by_label(name, exact=True).check()
    resized(page, LAPTOP)
    _, top, right, bottom = box_of(loci)
    assert bottom - top >= 400
    for title in ("Magnitude", "Phase"):
        beside = box_of(panel(page, title))
        assert beside[0] > right
        assert top - 20 < beside[1] < bottom


def test_a_size_holds_and_linked_explorers_line_up(jupyter, page):
    linked = (
        "from ipywidgets import HBox, link\n"
        "left = nq.explore('1/(s+1)^3', panels='loci', gain=(0, 12, 4))\n"
        "right = nq.explore('1/s^2', panels='loci', controls=False)\n"
        "link((left, 'gain'), (right, 'gain'))\n"
        "HBox([left, right])"
    )
    jupyter.run(page, IMPORT + linked, "nq.explore(size=345)")
    figures = page.locator(".nyq .bqplot.figure")
    expect(figures).to_have_count(4)
    for window in (PROJECTOR, LAPTOP):
        page.set_viewport_size(window)
        page.wait_for_timeout(500)
        left, right, *sized = map(box_of, figures.all())
        assert (left[1], left[3]) == pytest.approx((right[1], right[3]), abs=1)
        assert left[2] < right[0] < right[2] < window["width"]
        assert [x[3] - x[1] for x in sized] == pytest.approx([345, 345], abs=1)


def test_hover_reveal_and_save(jupyter, page, tmp_path):
    loop = "nq.explore('K exp(-s)/s', params={'K': (0.1, 4, 1)}, show_verdict=False)"
    jupyter.run(page, IMPORT + loop)
    resized(page, LAPTOP)
    page.mouse.move(*point_on(drawn_locus(page), 0.55), steps=3)
    expect(page.locator(".nyq-reading")).to_have_text(re.compile(r"ω = −[\d.]+,\s+λ₁ = .*j"))

    before = box_of(panel(page, "λ-plane"))
    button_named(page, "reveal verdict").click()
    expect(page.get_by_text("stable for")).to_have_text("stable for 0 < k < 1.571")
    assert box_of(panel(page, "λ-plane")) == pytest.approx(before, abs=1)
    drag_slider(page, slider_named(page, "K"), 1.05)
    expect(page.locator(".nyq-verdict")).to_contain_text("Unstable")
    expect(page.get_by_text("stable for")).to_have_text("stable for 0 < k < 0.3927")

    for name, ending in (("save", "png"), ("SVG", "svg")):
        with page.expect_download() as download:
            button_named(page, name).click()
        assert download.value.suggested_filename == f"nyquist.{ending}"
        download.value.save_as(tmp_path / f"saved.{ending}")
    assert Image.open(tmp_path / "saved.png").width > 1500
    assert "K\xa0=\xa04" in (tmp_path / "saved.svg").read_text(encoding="utf-8")
