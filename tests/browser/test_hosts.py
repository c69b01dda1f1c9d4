"""Pictures where there is no kernel, and the typeset loop where there is no MathJax."""

import subprocess
import sys

import pytest
from playwright.sync_api import expect

import nyqwidget as nq
from nyqwidget.widgets.arrangement import style_sheet
from tests.browser.harness import (
    box_of,
    drawn_locus,
    font_size,
    isolated_environment,
    run_all,
    wait_for_kernel,
    write_notebook,
)

pytestmark = pytest.mark.hosts

CELLS = (
    "import ipywidgets, nyqwidget as nq\nnq.explore('1/(s+1)')",
    "ipywidgets.HBox([nq.explore_polak('1/s')])",
)
SAVE = "() => window.jupyterapp.commands.execute('docmanager:save').then(() => {})"


def test_a_reopened_notebook_shows_pictures_until_it_is_run(jupyter, page):
    path = jupyter.run(page, *CELLS)
    expect(page.get_by_role("button", name="Tune")).to_be_visible()
    stills = page.locator(".nyq-still img:visible")
    expect(stills).to_have_count(0)
    page.evaluate(SAVE)
    assert path.read_text(encoding="utf-8").count("widget-view") == 2
    address = page.url
    page.goto("about:blank")
    jupyter.stop_kernels()

    page.goto(address)
    expect(stills).to_have_count(2)
    wait_for_kernel(page)
    expect(page.get_by_text("model not found")).to_have_count(2)  # so the manager has given up
    expect(page.get_by_text("model not found").locator("visible=true")).to_have_count(0)
    assert stills.evaluate_all("all => all.map(x => x.naturalWidth > 300)") == [True, True]
    run_all(page)
    expect(page.get_by_role("button", name="Tune")).to_be_visible()
    expect(drawn_locus(page)).to_be_visible()
    expect(stills).to_have_count(0)
    page.logged_errors.clear()  # the manager's, about the models that it did not find


def test_nbconvert_shows_pictures_offline(page, tmp_path):
    path = write_notebook(tmp_path, *CELLS)
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", path]
    subprocess.run(command, check=True, env=isolated_environment(tmp_path))
    page.route("http*://**", lambda route: route.abort())
    page.goto(path.with_suffix(".html").as_uri())
    pictures = page.locator(".jp-OutputArea img:visible")
    assert pictures.evaluate_all("all => all.map(x => x.naturalWidth > 300)") == [True, True]
    page.logged_errors.clear()  # nbconvert's own, about its scripts on the internet


def typeset(page, **loop):
    """Show the formula alone, in a page with no script, no theme and the browser's own font."""
    explorer = nq.explore(**loop)
    matrix, sheet = explorer._editor.matrix, style_sheet()
    page.set_content(
        f"{sheet.value}<style>.nyq-formula {{font-family: serif}}</style><div class=nyq>"
        f'<div class="{" ".join(matrix._dom_classes)}"><div class="widget-html-content">'
        f"{matrix.value}</div></div></div>"
    )
    explorer.close()
    sheet.close()
    return page.locator(".nyq-matrix")


def test_fraction_bars_are_level_with_the_sign_however_uneven_their_halves(page):
    matrix = typeset(page, plant="1/(s+1/2) + (1+1/s)/(s+2)")
    _, top, _, bottom = box_of(matrix.locator(".nyq-sign").first)
    bars = [box_of(x)[3] for x in matrix.locator(".nyq-formula > * > span:first-child").all()]
    assert bars == pytest.approx([(top + bottom) / 2] * 2, abs=2)


def test_ten_by_ten_is_no_higher_than_two_by_two_until_it_is_opened(page):
    usual = typeset(page).bounding_box()["height"]
    matrix = typeset(page, example="A ring of ten agents")
    assert matrix.bounding_box()["height"] <= usual
    assert font_size(matrix.locator(".nyq-grid").first) >= 12
    is_whole = "x => x.scrollHeight <= x.clientHeight + 1"
    assert matrix.evaluate(is_whole)
    matrix.locator("summary").click()
    expect(matrix.locator(".nyq-grid > span:visible")).to_have_count(100)
    assert matrix.evaluate(is_whole)
