"""The step, sensitivity and map panels, and the overlays, through the explorer's own controls."""

import asyncio

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.design.maps.survey import Survey
from nyqwidget.design.robustness.sensitivity import Sensitivity
from nyqwidget.design.step.response import Stepper
from nyqwidget.scene import palette
from nyqwidget.widgets import state
from tests.loops import HUANG, WOOD_BERRY, wood_berry
from tests.widgets.shown import HOSTILE, shown_html

ALL = ["loci", "step", "sensitivity", "map"]
EXAMPLES = ["Huang's 2×2", "Spinning satellite", "Wood–Berry column (delays)", "A sampled loop"]


def shown(explorer, name):
    return explorer._picture.scene.panels[name]


def tools(explorer):
    return explorer._controls.tools


def outputs(explorer, opacity=1.0):
    """Return the curves of the step panel, without their arrows."""
    return [x.points for x in shown(explorer, "step").curves if x.opacity == opacity][:2]


def by_hand(explorer, name, value):
    explorer.sliders[name].set_state({"value": value})


def test_a_closed_panel_costs_nothing(monkeypatch):
    for worker in (Stepper, Sensitivity, Survey):
        monkeypatch.setattr(worker, "__init__", lambda *_, **__: pytest.fail("it was computed"))
    explorer = nq.explore()
    explorer.params = {"K": 36}
    assert not tools(explorer).box.children
    assert list(explorer._picture.scene.panels) == ["loci", "contour"]


def test_huangs_step_runs_away_over_a_trace_of_where_the_drag_began():
    explorer = nq.explore(panels=["loci", "step"])
    calm, limits = outputs(explorer), shown(explorer, "step").limits
    assert calm[0][-1].imag == pytest.approx(4 / 9, abs=0.01)

    async def drag():
        for k in (17, 20, 30, 36):
            by_hand(explorer, "K", k)
        assert shown(explorer, "step").limits == limits
        explorer._state.finish()

    explorer._state._gains_took = np.inf  # so that even the first move is a draft
    asyncio.run(drag())
    step = shown(explorer, "step")
    assert step.title.endswith("unstable")
    assert outputs(explorer)[0][-1].imag < step.limits.bottom > -10
    faint = [x.points for x in step.curves if x.opacity < 1]
    assert np.interp(calm[1].real[1:50], faint[1].real[1:], faint[1].imag[1:]) == pytest.approx(
        calm[1].imag[1:50], abs=1e-4
    )
    assert "grows without oscillating" in shown_html()


def test_a_later_drag_has_its_own_beginning(monkeypatch):
    monkeypatch.setattr(state, "NEW_DRAG", 0)
    explorer = nq.explore("K/(s+1)", params={"K": 1}, panels="step")
    explorer.params = {"K": 2}
    explorer.params = {"K": 3}
    faint, now = shown(explorer, "step").curves
    assert (faint.points[-1].imag, now.points[-1].imag) == pytest.approx((2 / 3, 3 / 4), abs=1e-3)


def test_the_reference_is_chosen_from_a_menu():
    explorer = nq.explore(panels="step")
    tools(explorer).reference.value = 1
    assert explorer.reference == 1
    assert [x[-1].imag for x in outputs(explorer)] == pytest.approx([8 / 9, 4 / 9], abs=0.02)
    explorer.plant = "1/s"
    assert shown(explorer, "step").title == "Step response"


def scans():
    omega = np.geomspace(1e-3, 20, 900)
    return [nq.Response(omega, x, "rad/s") for x in wood_berry(1j * omega)]


def test_data_have_no_step_response_and_the_panel_says_so():
    explorer = nq.explore(scans()[0], WOOD_BERRY[1], panels=["step", "sensitivity"])
    words = " ".join(x.text for x in shown(explorer, "step").captions)
    assert "Measured data have no step response" in words
    assert "covers only the measured band" in shown_html()
    explorer.plant = WOOD_BERRY[0]
    assert shown(explorer, "step").axes


@pytest.mark.parametrize("at", ["output", "input"])
@pytest.mark.parametrize("example", EXAMPLES[1:])
def test_the_button_lands_a_locus_on_minus_one_and_takes_it_off_again(example, at):
    explorer = nq.explore(example=example, panels=["loci", "sensitivity"], margin_at=at)
    margin, before = explorer.result.disk_margin(at=at), repr(explorer.result)
    tools(explorer).perturb.click()
    result = explorer.result
    assert (explorer.perturbed, result.verdict) == (True, "marginal")
    assert result.modes[0].omega == pytest.approx(margin.omega, rel=1e-8)
    assert result.modes[0].damping == 0
    assert np.abs(1 + result.loci.values).min() < 1e-9
    assert not any(low < 1 - 1e-6 and high > 1 + 1e-6 for low, high in result.stable_gains)
    assert f"Perturbed: at the plant's {at}" in repr(result)
    explorer.gain = 0.5
    assert "Perturbed" in repr(explorer.result)
    explorer.gain = 1
    tools(explorer).perturb.click()
    assert (explorer.perturbed, repr(explorer.result)) == (False, before)


@pytest.mark.parametrize("at", ["output", "input"])
def test_a_perturbation_of_two_scans(at):
    explorer = nq.explore(*scans(), axis_poles=[0, 0], margin_at=at, perturbed=True)
    assert explorer.result.margins.distance < 1e-4
    assert not explorer.result.stable


def test_what_cannot_be_perturbed_says_why_and_a_new_loop_is_not():
    explorer = nq.explore(panels="sensitivity")
    assert tools(explorer).perturb.disabled
    assert "infinite gain" in shown_html()
    explorer.params = {"K": 36}
    explorer.perturbed = True
    assert (explorer.perturbed, "Only a stable loop" in explorer.error) == (False, True)
    explorer.params = {"K": 24}
    explorer.perturbed = True
    assert (explorer.error, explorer.result.verdict) == ("", "marginal")
    explorer.plant = "1/s"
    assert (explorer.perturbed, explorer.result.notes) == (False, ())


def test_the_cursor_reads_the_singular_values():
    explorer = nq.explore("1/s", panels="sensitivity", cursor=1)
    assert [x.text for x in shown(explorer, "sensitivity").captions] == [
        "σ̄(S) = 0.707",
        "σ̄(T) = 0.707",
    ]


def drag_on_map(explorer, x, y):
    explorer._picture.canvases["map"].on_drag(complex(x, y))


def test_dragging_the_point_sets_both_sliders_and_keeps_the_map():
    params = {"a": (-2, 10, 1), "b": (-1, 3, 0.5), "c": 1}
    explorer = nq.explore("c/(s+1)^3", "a + b/s", params=params, panels="map")
    survey = explorer._state.workbench.atlas.survey
    drag_on_map(explorer, 7.012, 9)
    assert explorer.params == {"a": 7, "b": 3, "c": 1}
    assert (explorer.sliders["a"].value, shown(explorer, "map").handle) == (7, 7 + 3j)
    assert explorer.result.closed_loop_unstable == 2
    assert explorer._state.workbench.atlas.survey is survey
    explorer.params = {"c": 0.1}
    assert explorer._state.workbench.atlas.survey.found.unstable[-1, 192] == 0


def test_a_loop_with_no_parameters_is_mapped_over_its_own_gains():
    explorer = nq.explore(*WOOD_BERRY, panels="map")
    drag_on_map(explorer, 2, 4)
    assert explorer.loop_gains == (2, 4)
    assert explorer.result.closed_loop_unstable == 2
    explorer.sliders["loop 2"].value = 1
    assert (explorer.loop_gains, explorer.result.stable) == ((2, 1), True)
    explorer.example = "A scalar loop"
    assert (explorer.loop_gains, explorer.error) == (None, "")
    assert set(explorer.sliders) == {"K", "gain"}


def test_the_axes_are_chosen_from_menus_and_a_bad_one_is_named():
    explorer = nq.explore(panels="map")
    across, up = tools(explorer).axes
    across.value = "gain"
    assert explorer.map_over == ("gain", "K")
    up.value = "loop 2"
    assert shown(explorer, "map").axes == ("gain k", "gain of loop 2")
    explorer.map_over = (HOSTILE[:8], "K")
    assert "is no slider" in " ".join(x.text for x in shown(explorer, "map").captions)
    with pytest.raises(nq.InputError, match="two different"):
        explorer.map_over = ("K", "K")
    assert "needs two" in shown(nq.explore("1/s", panels="map"), "map").captions[0].text


def test_in_a_kernel_the_map_sharpens_while_the_sliders_answer(monkeypatch):
    monkeypatch.setattr("nyqwidget.scene.panels.map.AT_ONCE", 0)
    monkeypatch.setattr("nyqwidget.widgets.sharpening.SPELL", 0)

    async def watch():
        explorer, titles = nq.explore(panels="map"), []
        by_hand(explorer, "K", 36)
        assert not explorer.result.stable
        for _ in range(5000):
            titles.append(shown(explorer, "map").title)
            if "sharpening" not in titles[-1]:
                break
            await asyncio.sleep(0.005)
        return list(dict.fromkeys(titles)), shown(explorer, "map")

    titles, last = asyncio.run(watch())
    assert (titles[0], titles[-1]) == ("Map: sharpening, 0%", "Where it is stable")
    assert len(titles) > 4
    assert last.handle == 36 + 1j


def test_a_hidden_verdict_stays_hidden():
    overlays = ["gershgorin", "root_locus"]
    explorer = nq.explore(
        params={"K": 36}, panels=[*ALL, "contour"], overlays=overlays, show_verdict=False
    )
    assert not shown(explorer, "map").fills
    assert not shown(explorer, "contour").shading
    assert not explorer._picture.scene.notes
    assert not [x for x in ALL[:3] if "stable" in shown(explorer, x).title]


def test_the_overlays_are_ticked_under_more():
    explorer = nq.explore(*WOOD_BERRY)
    explorer._more.button.value = True
    assert "Mode at −0.01943: no oscillation; loop 2 (96%)" in shown_html()
    plain = len(shown(explorer, "contour").curves)
    for box in explorer._more.overlays.values():
        box.value = True
    assert explorer.overlays == ("gershgorin", "zeros", "root_locus")
    assert (
        "peaks at 0.817 and 0.974), so the diagonal&#x27;s own turns settle C = 2" in shown_html()
    )
    assert len(shown(explorer, "loci").fills) == 2
    assert len(shown(explorer, "contour").curves) == plain + 1
    assert [x.colour for x in shown(explorer, "contour").shading] == list(palette.LOCUS.values())


def test_a_delayed_loops_roots_are_drawn_and_named_even_in_a_draft():
    explorer = nq.explore("K exp(-s)/s", params={"K": (0, 3, 1)})
    explorer._state._gains_took = np.inf

    async def drag():
        by_hand(explorer, "K", 2)
        assert explorer._state.subject.is_draft
        return explorer._picture.scene

    scene = asyncio.run(drag())
    assert scene.headline.reason.endswith("it oscillates at 1.67 rad/s")
    red = next(x for x in scene.panels["contour"].curves if x.colour == palette.UNSTABLE)
    assert np.isnan(red.points).sum() == 2
    assert np.nanmin(red.points.real) > -0.05


@pytest.mark.parametrize("ending", ["svg", "html", "pdf", "png"])
def test_every_piece_is_saved_with_the_caution(tmp_path, ending):
    overlays = ["zeros", "root_locus"] + ["gershgorin"] * (ending != "html")
    params = {"d": (-0.02, 0.02, 0)}
    explorer = nq.explore(example=EXAMPLES[1], params=params, panels=ALL, overlays=overlays)
    explorer.save(path := tmp_path / f"figure.{ending}")
    assert path.stat().st_size > 20_000
    if ending in ("svg", "html"):
        text = path.read_text(encoding="utf-8")
        for words in (
            "Step in r₁",
            "Sensitivity",
            "Where it is stable",
            "Disk margin 0.0998",
            "Caution:",
        ):
            assert words in text


def test_a_result_saves_them_too_and_the_new_results_show_themselves(tmp_path):
    result = nq.analyze(HUANG, params={"K": 24})
    result.save(tmp_path / "all.svg", panels=ALL, reference=1)
    text = (tmp_path / "all.svg").read_text(encoding="utf-8")
    assert "Step in r₂" in text
    assert "gain of loop 2" in text
    found = nq.stability_map(HUANG, params={"K": (0, 50)}, gain=(0, 2))
    for piece in (result.step(), result.disk_margin(), result.modes, found):
        assert set(piece._repr_mimebundle_()) == {"text/plain", "image/png"}


def test_an_exercise_can_ask_for_a_disk_margin():
    task = nq.exercise(
        "K/(s+1)^3", params={"K": (0, 12, 10)}, goal=lambda r: r.disk_margin().size > 0.8
    )
    assert "the loop is unstable" in task.check()[0].feedback
    task.params = {"K": 1}
    assert task.check()[0].feedback.startswith("Goal reached: disk margin 1.")


@pytest.mark.parametrize("text", ["1e12/(s+1)", "[[exp(-s), 1], [0, exp(-1.41s)]] * 0.7"])
def test_overlays_on_a_huge_gain_and_on_a_slider_that_ends_where_roots_crowd_the_axis(text):
    explorer = nq.explore(text, overlays=["gershgorin", "zeros", "root_locus"])
    assert not explorer.error
    assert "Gershgorin band" in shown_html()
    assert all(len(x.points) for x in shown(explorer, "contour").shading)
    assert len(shown(explorer, "contour").shading) == 2


def test_a_worst_change_that_is_all_but_infinite_is_not_applied():
    explorer = nq.explore("-1e-4/(s+1)", panels="sensitivity")
    assert explorer.result.disk_margin().perturbation == pytest.approx([1e4])
    assert tools(explorer).perturb.disabled
    assert "too large to apply" in shown_html()


def test_the_sensitivity_shows_a_peak_below_its_first_band():
    explorer = nq.explore(example=EXAMPLES[1], panels="sensitivity")
    omega = explorer.result.disk_margin().omega
    explorer.perturbed = True
    panel = shown(explorer, "sensitivity")
    assert panel.limits.left < omega / 2
    assert [x.text for x in panel.captions] == ["σ̄(S) > 1e+6", "σ̄(T) > 1e+6"]


def test_a_step_that_would_take_too_long_to_sum_finely_says_that_it_is_rough():
    explorer = nq.explore("[[exp(-s), 1], [0, exp(-1.41s)]] * (5e-8s+1)/(1e-7s+1)", panels=["step"])
    assert shown(explorer, "step").title == "Step in r₁ (rough)"
    explorer.gain = 0.3
    assert shown(explorer, "step").title == "Step in r₁"
