"""The explorer, on the kernel's side."""

import gc
import tracemalloc

import ipywidgets
import numpy as np
import pytest
from jupyter_client.manager import start_new_kernel

import nyqwidget as nq
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.scene.compose import PANELS
from tests.loops import HUANG, counts, random_state_space
from tests.widgets.shown import HOSTILE, open_widgets, shown_html


@pytest.fixture
def explorer():
    return nq.explore(HUANG, params={"K": (0, 50, 16)})


def curves(explorer):
    return explorer._picture.canvases["loci"].layers["curves"]


def test_sliders_and_traits_move_each_other_and_the_axes_hold_still(explorer):
    axes = explorer._picture.canvases["loci"].panel.limits
    explorer.sliders["K"].value = 36
    assert explorer.params == {"K": 36}
    assert counts(explorer.result) == ("unstable", 0, -1, 1)
    assert np.nanmin(curves(explorer).x[1:5]) == pytest.approx(-2, abs=0.2)
    explorer.gain = 0.4
    assert explorer.sliders["gain"].value == 0.4
    assert "✓ Stable" in shown_html()
    assert "stable for −0.1 &lt; k &lt; 0.5" in shown_html()
    assert explorer._picture.canvases["loci"].panel.limits == axes
    explorer.gain = 70
    assert explorer.sliders["gain"].value == 70


def test_traits_link(explorer):
    other = nq.explore("1/(s+1)^3", panels="loci", controls=False)
    ipywidgets.link((explorer, "gain"), (other, "gain"))
    explorer.gain = 9
    assert other.result.verdict == "unstable"
    assert list(other._picture.canvases) == ["loci"]


def test_every_example_loads_with_its_own_settings(explorer):
    explorer.gain = 0.1
    for name, example in reversed(EXAMPLES.items()):
        explorer.example = name
        assert (explorer.error, explorer.plant, explorer.gain) == ("", example.plant, 1)
        assert set(explorer.sliders) == {"gain", *example.params}
    explorer.plant = "1/(s+7)"
    assert explorer.example is None


def test_bad_text_keeps_the_plot_the_text_and_the_sliders_place(explorer):
    explorer.params = {"K": 30}
    good, drawn = explorer.result, curves(explorer).x
    explorer._editor.boxes["plant"].value = HOSTILE
    assert "Unexpected character" in explorer.error
    assert explorer.result is good
    assert curves(explorer).x is drawn
    assert explorer._editor.boxes["plant"].value == HOSTILE
    assert "<script" not in shown_html()
    explorer.gain = 2
    assert explorer.error
    explorer._editor.boxes["plant"].value = "K/(s - a)"
    assert (explorer.error, explorer.params) == ("", {"K": 30, "a": 1})
    assert explorer.result.closed_loop_poles == pytest.approx([-59])


def test_a_run_together_product_does_not_become_a_slider(explorer):
    explorer.plant = "1/(Ts+1)"
    assert "T*s" in explorer.error


def test_an_undefined_position_explains_itself_and_the_next_recovers():
    explorer = nq.explore("1/(T(s+1))", params={"T": (-1, 1, 0.5)})
    explorer.sliders["T"].value = 0
    assert "Division by zero" in shown_html()
    explorer.sliders["T"].value = -0.5
    assert (explorer.error, explorer.result.verdict) == ("", "unstable")


@pytest.mark.parametrize(
    "settings",
    [
        {"params": {"k": 1}},
        {"params": {"K": (5, 1)}},
        {"panels": "bode"},
        {"colour": 1},
        {"limits": (1, 0)},
    ],
)
def test_a_bad_start_raises_and_leaves_no_widgets(settings):
    with pytest.raises(nq.InputError):
        nq.explore(HUANG, **settings)
    assert not open_widgets


@pytest.mark.parametrize(
    "settings", [{"method": "jacobian", "integrator": "rk4"}, {"indent": "right"}]
)
def test_analysis_options_reach_the_result(settings):
    explorer = nq.explore("1/(s(s+1))", **settings)
    assert explorer.result.tracing.method == settings.get("method", "adaptive")
    assert explorer.result.open_loop_unstable == ("indent" not in settings)


def test_uploads_are_read_and_their_names_stay_text(explorer):
    def upload(role, name, content):
        file = {
            "name": name,
            "type": "",
            "size": len(content),
            "last_modified": 0,
            "content": memoryview(content),
        }
        explorer._editor.uploads[role].set_state({"value": [file]})

    def scan(values):
        rows = (f"{w},{x.real},{x.imag}" for w, x in zip(omega, values, strict=True))
        return "\n".join(["omega,re,im", *rows]).encode()

    omega = np.geomspace(0.01, 100, 200)
    upload("plant", HOSTILE, b"nothing")
    assert "no rows" in explorer.error
    assert "<script" not in shown_html()
    upload("plant", "grid.csv", scan(1j * omega + 1))
    upload("controller", "converter.csv", scan(20 / (1j * omega + 1) ** 2))
    explorer._editor.invert.click()
    assert (explorer.error, explorer.result.closed_loop_unstable) == ("", 2)
    explorer._editor.boxes["unstable_poles"].value = "1"
    assert explorer.result.closed_loop_unstable == 3


def test_closing_frees_every_widget(explorer):
    explorer._more.button.value = explorer._more.panning.value = True
    explorer.panels = list(PANELS)
    explorer.plant = "a/(s+b)"
    explorer.panels = "loci"
    others = nq.exercise("1/s"), nq.explore_polak("1/s", "k")
    for widget in (explorer, *others):
        widget.close()
    assert not open_widgets


def test_slider_moves_do_not_grow_memory(explorer):
    def drag(values):
        for value in values:
            explorer.sliders["K"].value = value
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        assert -drag(np.linspace(1, 49, 300)) + drag(np.linspace(2, 48, 150)) < 100_000
    finally:
        tracemalloc.stop()


def test_running_a_cell_again_closes_its_last_explorer():
    manager, client = start_new_kernel()

    def run(code, cell):
        message = client.session.msg(
            "execute_request",
            {"code": code, "silent": False, "user_expressions": {"n": "len(open_widgets)"}},
            metadata={"cellId": cell},
        )
        client.shell_channel.send(message)
        reply = client.get_shell_msg(timeout=120)
        while reply["parent_header"]["msg_id"] != message["header"]["msg_id"]:
            reply = client.get_shell_msg(timeout=120)  # a slow start leaves replies queued
        return int(reply["content"]["user_expressions"]["n"]["data"]["text/plain"])

    try:
        run(
            "import nyqwidget as nq; from tests.widgets.shown import open_widgets",
            "a",
        )
        one = run("nq.explore()", "b")
        assert run("nq.explore()", "b") == one
        assert run("nq.explore()", "c") == 2 * one
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_long_trace_shows_progress(explorer, monkeypatch):
    monkeypatch.setattr("nyqwidget.widgets.progress.PATIENCE", 0)
    monkeypatch.setattr("nyqwidget.common.arrays.CHUNK_ENTRIES", 200)
    seen = []
    explorer._state.progress.observe(
        lambda change: seen.append(change.owner.layout.display), "description"
    )
    explorer.plant = random_state_space(4, 8, seed=1)
    assert set(seen) == {None}
    assert explorer._state.progress.layout.display == "none"


def test_static_viewers_get_a_picture_and_the_verdict(explorer):
    bundle = explorer._repr_mimebundle_()
    assert set(bundle) == {"text/plain", "image/png", "application/vnd.jupyter.widget-view+json"}
    assert bundle["text/plain"] == "<Explorer: stable: P = 0, C = 0, Z = P − C = 0>"
    assert len(bundle["image/png"]) < 30_000


def test_a_slider_reaches_zero_exactly():
    explorer = nq.explore("1/(s+1) + a/s", params={"a": (-1, 2, 1)}, gain=(-1, 2, 1))
    for slider in explorer.sliders.values():
        slider.set_state({"value": -1.1102230246251565e-16})  # as a browser sends it
    assert (explorer.params, explorer.gain) == ({"a": 0}, 0)
    assert explorer.result.stable_gains == [(-1, np.inf)]
    explorer.params = {"a": 1e-20}
    assert explorer.params == {"a": 1e-20}


def test_the_names_read_as_parameters_are_always_shown(tmp_path):
    loop, params = "K(s+1)/(s+tau)^2", {"K": 2, "tau": 3}
    assert "parameters: K, tau<" in nq.exercise(loop, params=params)._picture.legend.value
    explorer = nq.explore(loop, params=params, controls=False)
    line = "parameters: K\xa0=\xa02, tau\xa0=\xa03"
    assert line in explorer._picture.legend.value
    explorer.save(tmp_path / "figure.svg")
    assert line in (tmp_path / "figure.svg").read_text(encoding="utf-8")
    explorer.plant = "a s^2"  # refused, so the last good plot keeps its own names
    assert line in explorer._picture.legend.value
    explorer.plant = "1/s"
    assert "parameter" not in explorer._picture.legend.value
