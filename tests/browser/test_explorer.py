"""The explorer in JupyterLab, driven as a lecturer would."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness import (
    LAPTOP,
    button_named,
    centre,
    check_answers,
    drag,
    drag_slider,
    drawn_locus,
    panel,
    point_on,
    slider_named,
    upload,
    write_scan,
)

EXPLORE = "import nyqwidget as nq\nnq.explore()"
SET_FROM_CODE = """import ipywidgets as w, nyqwidget as nq
explorer, said = nq.explore("K/(s+1)^3", params={"K": (4, 12, 4)}), w.Label()
*buttons, ask = [w.Button(description=x) for x in ("7.999", "8.001", "6.013", "ask")]
for x in buttons:
    x.on_click(lambda x: setattr(explorer, "params", {"K": float(x.description)}))
ask.on_click(lambda _: setattr(said, "value", f"K is {explorer.params['K']}."))
w.VBox([w.HBox([*buttons, ask, said]), explorer])"""


def verdict(page):
    return page.locator(".nyq-verdict")


def tick_places(page, text):
    """Return where the λ-plane's horizontal and vertical axes have this tick."""
    ticks = panel(page, "λ-plane").locator(".tick").filter(has_text=re.compile(f"^{text}$"))
    boxes = sorted(
        (x.locator("line").bounding_box() for x in ticks.all()), key=lambda box: box["width"]
    )
    return boxes[0]["x"] + boxes[0]["width"] / 2, boxes[1]["y"] + boxes[1]["height"] / 2


def test_dragging_k_moves_the_curve_and_turns_the_verdict(jupyter, page):
    jupyter.run(page, EXPLORE)
    expect(verdict(page)).to_contain_text("✓ Stable")
    expect(page.locator(".nyq-matrix .nyq-grid")).to_be_visible()
    assert page.locator(".nyq").bounding_box()["height"] < LAPTOP["height"] - 160
    before, axes = (
        drawn_locus(page).get_attribute("d"),
        panel(page, "λ-plane").locator(".tick").all_text_contents(),
    )

    drag_slider(page, slider_named(page, "K"), 0.75)
    expect(verdict(page)).to_contain_text("✗ Unstable")
    expect(verdict(page)).to_contain_text("C = −1")
    expect(drawn_locus(page)).not_to_have_attribute("d", before)
    assert panel(page, "λ-plane").locator(".tick").all_text_contents() == axes

    (x_zero, y_zero), (x_four, y_four) = tick_places(page, "0"), tick_places(page, "4")
    assert x_four - x_zero == pytest.approx(y_zero - y_four, rel=0.01), "circles are oval"


def test_the_cursor_by_drag_slider_and_play(jupyter, page):
    jupyter.run(page, "import nyqwidget as nq\nnq.explore(params={'K': 36})")
    handle = panel(page, "s-plane").locator(".dot")
    x, y = centre(handle)
    drag(page, (x, y), (x + 10, y - 200))
    expect(page.get_by_text("turned so far")).to_contain_text("λ₂ =")
    page.wait_for_timeout(500)  # the slider follows the drag
    drag_slider(page, slider_named(page, "ω"), 1.05)
    expect(page.get_by_text("turned in all")).to_contain_text("−360° = −1 × 360°")
    drag_slider(page, slider_named(page, "ω"), 0.9)
    expect(page.get_by_text("turned so far")).to_be_visible()
    page.locator(".widget-play button").first.click()
    expect(page.get_by_text("turned in all")).to_be_visible()


def test_dragging_the_critical_point_sets_the_gain_and_holds_the_loci(jupyter, page):
    jupyter.run(page, "import nyqwidget as nq\nnq.explore('4/(s+1)^3')")
    before = drawn_locus(page).get_attribute("d")
    start = centre(panel(page, "λ-plane").locator(".dot"))
    origin_x = tick_places(page, "0")[0]
    drag(page, start, (origin_x + 0.25 * (start[0] - origin_x), start[1]))
    expect(verdict(page)).to_contain_text("✗ Unstable")
    expect(panel(page, "λ-plane")).to_contain_text("−1/k")
    page.wait_for_timeout(500)
    assert float(
        slider_named(page, "gain k").locator(".widget-readout").inner_text()
    ) == pytest.approx(4, rel=0.15)
    assert drawn_locus(page).get_attribute("d")[:8] == before[:8]


def test_typing_a_matrix_and_a_bad_one(jupyter, page):
    jupyter.run(page, EXPLORE)
    button_named(page, "edit").click()
    box = page.locator(".nyq textarea").first
    box.fill("[a/(s-1) 1/s; 0 2/s]")
    expect(verdict(page)).to_contain_text("P = 2")
    expect(slider_named(page, "a")).to_be_visible()
    page.wait_for_timeout(300)
    good = drawn_locus(page).get_attribute("d")

    hostile = "<img src=x onerror=alert(1)> $\\href{x}{y}$"
    box.fill(hostile)
    expect(page.locator(".nyq-error")).to_contain_text("<img src=x")
    assert page.locator(".nyq img").count() == 0
    assert drawn_locus(page).get_attribute("d") == good
    assert box.input_value() == hostile

    page.locator(".nyq select").first.select_option(label="Two integrators")
    expect(page.locator(".nyq-error")).to_have_count(0)
    expect(verdict(page)).to_contain_text("C = 2")


def test_uploading_a_scan(jupyter, page, tmp_path):
    jupyter.run(page, EXPLORE)
    button_named(page, "edit").click()
    upload(page, write_scan(tmp_path / "scan.csv"))
    expect(page.locator(".nyq-error")).to_contain_text("frequency unit")
    page.get_by_label("frequency unit").select_option("Hz")
    expect(verdict(page)).to_contain_text("Z = P − C = 2")
    expect(page.locator(".nyq-note").first).to_contain_text("assumes")


def test_the_keyboard_reaches_sliders_and_options(jupyter, page):
    jupyter.run(page, "import nyqwidget as nq\nnq.explore(params={'K': (0, 50, 24.8)})")
    slider_named(page, "K").locator(".noUi-handle").focus()
    page.keyboard.press("ArrowRight")
    expect(verdict(page)).to_contain_text("Marginal")
    for _ in range(20):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.textContent") == "more":
            break
    page.keyboard.press("Enter")
    page.get_by_label("det(I + L)").focus()
    page.keyboard.press("Space")
    expect(panel(page, "det(I + L)")).to_be_visible()


def test_picking_zooming_and_panning(jupyter, page):
    jupyter.run(page, EXPLORE)
    ticks = panel(page, "λ-plane").locator(".tick")
    point = point_on(drawn_locus(page), 0.1)
    first = ticks.all_text_contents()
    page.mouse.click(*point)
    button_named(page, "more").click()
    expect(page.get_by_label("segment", exact=True)).to_have_value("λ₁, ω < 0")
    button_named(page, "+").click()
    expect(panel(page, "λ-plane")).to_contain_text("beyond the view")
    zoomed = ticks.all_text_contents()
    page.get_by_label("drag to pan").check()
    page.wait_for_timeout(500)
    x, y = centre(panel(page, "λ-plane"))
    drag(page, (x, y), (x - 120, y))
    expect(ticks).not_to_have_text(zoomed)
    button_named(page, "reset view").click()
    expect(panel(page, "λ-plane")).not_to_contain_text("beyond the view")
    assert zoomed != first


def test_a_slider_reads_zero_and_its_name_is_listed(jupyter, page):
    jupyter.run(page, "import nyqwidget as nq\nnq.explore('a/s', params={'a': (-1, 2, 0.02)})")
    expect(page.locator(".nyq-parameters")).to_have_text("parameter: a")
    slider = slider_named(page, "a")
    for reading in ("0", "−0.02"):
        slider.locator(".noUi-handle").press("ArrowLeft")
        expect(slider.locator(".widget-readout")).to_have_text(reading)


def test_the_magic(jupyter, page):
    jupyter.run(page, "%load_ext nyqwidget", "%nyquist nothing", ready=".jp-OutputArea-output")
    expect(page.get_by_text("There is no variable called")).to_be_visible()
    jupyter.run(page, "%load_ext nyqwidget", "%%nyquist K=0:12:3\nK/(s(s+1)(s+2))")
    expect(verdict(page)).to_contain_text("✓ Stable")
    drag_slider(page, slider_named(page, "K"), 0.9)
    expect(verdict(page)).to_contain_text("✗ Unstable")


def test_an_exercise_and_the_tune_button(jupyter, page):
    jupyter.run(
        page,
        "import nyqwidget as nq\nnq.exercise('3/(s-1)')",
        "nq.explore_polak('1/(s(s-1))', '(a s + b)/(s + c)', region=nq.Sector(0.5, 0.2))",
    )
    check_answers(page, "1", "−1", "yes")
    expect(page.get_by_text("C is wrong")).to_contain_text("Mind the sign")
    expect(panel(page, "λ-plane")).to_contain_text("+1")
    expect(page.get_by_text("✓ Stable")).to_have_count(0)
    page.get_by_label("C", exact=True).select_option("1")
    button_named(page, "check").click()
    expect(page.get_by_text("✓ Stable")).to_be_visible()

    expect(page.get_by_text("Not S-stable")).to_be_visible()
    button_named(page, "Tune").click()
    expect(page.get_by_text("✓ Certified")).to_be_visible()


def test_the_map_is_dragged_and_the_perturbation_lands_a_locus(jupyter, page):
    panels = "panels=['loci', 'step', 'sensitivity', 'map']"
    jupyter.run(page, f"import nyqwidget as nq\nnq.explore(example='Spinning satellite', {panels})")
    button_named(page, "apply the worst perturbation").click()
    expect(verdict(page)).to_contain_text("△ Marginal")
    expect(panel(page, "λ-plane")).to_contain_text("runs through it")
    button_named(page, "undo the perturbation").click()
    expect(verdict(page)).to_contain_text("✓ Stable")

    regions = panel(page, "Where it is stable")
    expect(regions.locator('path.line[style*="fill: rgb(31, 157, 85)"]')).to_be_visible()
    x, y = centre(regions.locator(".dot"))
    height = verdict(page).bounding_box()["height"]
    drag(page, (x, y), (x + 0.4 * regions.bounding_box()["width"], y))
    expect(verdict(page)).to_contain_text("✗ Unstable")
    expect(slider_named(page, "d")).to_contain_text("0.16")
    expect(panel(page, "Step in r₁")).to_contain_text("unstable")
    # A second line would move the map under the pointer.
    assert verdict(page).bounding_box()["height"] == pytest.approx(height, abs=1)


def test_a_value_from_code_is_not_rounded_by_the_browsers_slider(jupyter, page):
    jupyter.run(page, SET_FROM_CODE)
    slider = slider_named(page, "K")
    for name, words in [("7.999", "✓ Stable"), ("8.001", "✗ Unstable"), ("6.013", "✓ Stable")]:
        page.get_by_role("button", name=name).click()
        expect(slider.locator(".widget-readout")).to_have_text(name)
        page.wait_for_timeout(300)  # for an echo
        page.get_by_role("button", name="ask", exact=True).click()
        expect(page.get_by_text(f"K is {name}.")).to_be_visible()
        expect(verdict(page)).to_contain_text(words)
    slider.locator(".noUi-handle").press("ArrowRight")
    expect(slider.locator(".widget-readout")).to_have_text("6.05")
    page.get_by_role("button", name="ask", exact=True).click()
    expect(page.get_by_text("K is 6.05.")).to_be_visible()
