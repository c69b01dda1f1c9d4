"""A slider, and what a browser sends it."""

import pytest

import nyqwidget as nq


@pytest.fixture
def explorer():
    made = nq.explore("K/(s+1)^3", params={"K": (4, 12, 4)})
    yield made
    made.close()


@pytest.mark.parametrize("value", [7.999, 4.001, 11.999, 20 / 3])
def test_a_value_between_steps_is_put_on_one_and_its_echo_changes_nothing(explorer, value):
    slider = explorer.sliders["K"]
    explorer.params = {"K": value}
    count = round((value - slider.min) / slider.step)
    echo = slider.min + count * slider.step
    assert echo == pytest.approx(value, rel=1e-12)
    slider.set_state({"value": echo + 1e-13})
    assert explorer.params == {"K": value}


def test_a_hand_goes_back_to_the_usual_steps_which_the_user_may_set(explorer):
    slider = explorer.sliders["K"]
    slider.step = 0.5
    explorer.params = {"K": 7.9}
    slider.set_state({"value": 7.9 + 2 * slider.step})
    assert (explorer.params, slider.step) == ({"K": 9}, 0.5)


def test_the_value_is_sent_with_its_step_and_after_it(explorer, monkeypatch):
    slider, sent = explorer.sliders["K"], []
    monkeypatch.setattr(slider, "_send", lambda message, **_: sent.append(list(message["state"])))
    explorer.params = {"K": 7.999}
    assert sent == [["step", "value"]]
