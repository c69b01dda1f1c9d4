"""Sizes, the buttons that save and reveal, and the letters on screen."""

import base64
import re

import ipywidgets
import pytest

import nyqwidget as nq
from tests.widgets.shown import shown_html


def test_a_size_holds_even_if_it_is_the_default():
    explorer = nq.explore()
    box = explorer._picture.canvases["loci"].box
    assert (explorer.size, explorer.fit_window, box.layout.width) == (345, True, None)
    explorer.size = 345
    assert not explorer.fit_window
    assert box.layout.width.endswith("px")
    explorer.fit_window = True
    assert box.layout.width is None
    ipywidgets.link((ipywidgets.IntSlider(400, max=900), "value"), (explorer, "size"))
    assert not explorer.fit_window


def test_the_button_reveals_the_verdict_and_hides_it_again():
    assert nq.explore("1/(s+1)")._picture.reveal.layout.display == "none"
    explorer = nq.explore("9/(s+1)^3", show_verdict=False, controls=False)
    assert "Unstable" not in shown_html()
    explorer._picture.reveal.click()
    assert "Unstable" in shown_html()
    explorer._picture.reveal.click()
    assert (explorer.show_verdict, explorer._picture.reveal.description) == (
        False,
        "reveal verdict",
    )


def test_the_download_names_the_loop_keeps_the_secret_and_is_withdrawn():
    explorer = nq.explore("K/(s+1)^3", params={"K": 9}, gain=2, show_verdict=False)
    explorer._download.send("svg")
    figure = base64.b64decode(re.search('base64,([^"]*)', shown_html())[1]).decode()
    assert "G(s) = K/(s+1)^3; parameter: K\xa0=\xa09; gain k\xa0=\xa02" in figure
    assert "Unstable" not in figure
    explorer.gain = 1
    assert "base64" not in shown_html()


@pytest.mark.parametrize(
    ("names", "gain", "count", "controller"),
    [
        ("a b", "k", "C", "K"),
        ("k C", "g", "W", "K"),
        ("K g", "k", "C", "F"),
        ("k g", "γ", "C", "K"),
    ],
)
def test_no_letter_means_two_things(names, gain, count, controller):
    first, second = names.split()
    explorer = nq.explore(f"9*{first}/(s+1)^3", f"{second}", loci_gain=1, winding=True)
    explorer._more.button.value = True
    loci = [x.text for x in explorer._picture.scene.panels["loci"].labels]
    assert explorer.sliders["gain"].description == f"gain {gain}"
    assert f"&lt; {gain} &lt;" in shown_html()
    assert explorer._more.hold.description.endswith(f"−1/{gain}")
    assert f"−1/{gain}" in loci
    assert f"Z = P − {count} = 2" in shown_html()
    assert f"{count} = −1" in loci
    assert f"<i>{controller}</i>(<i>s</i>)" in shown_html()
