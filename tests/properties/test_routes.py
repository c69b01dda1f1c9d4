"""The same loop by every route. NYQWIDGET_EXAMPLES sets the designs; see docs/figures.md."""

import random
from collections import Counter, defaultdict

import control
import numpy as np
import pytest

import nyqwidget as nq
from tests.properties import routes
from tests.properties.checks import EXAMPLES, assert_gains_within_their_notes, turns_of_curve
from tests.properties.oracle import Oracle

CONVERTED_END = 1e-5  # a conversion can lose more than its digits show
MOST_INCONCLUSIVE = 0.15  # of converted loops
MOST_INCONCLUSIVE_AS_GIVEN = 0.02


def judge(models, oracle, poles, is_converted):
    """Return the verdict, once nothing that the result claims has proved wrong."""
    result = nq.analyze(*models)
    if result.verdict == "inconclusive":
        assert result.open_loop_unstable in (None, poles)
    else:
        assert (result.verdict, result.closed_loop_unstable) == oracle.answer()
        assert result.open_loop_unstable == poles
        assert turns_of_curve(result) == result.encirclements
    assert_gains_within_their_notes(result, oracle, *[CONVERTED_END] * is_converted)
    return str(result.verdict)


def inconclusive_share(tallies):
    total = sum(tallies, Counter())
    return total["inconclusive"] / total.total()


def report(verdicts):
    print()
    for name, tally in verdicts.items():
        share = inconclusive_share([tally])
        print(f"{name}: {tally.total()} loops, {dict(sorted(tally.items()))}, {share:.1%}")


def test_no_route_gives_a_wrong_answer():
    verdicts = defaultdict(Counter)
    for seed in range(EXAMPLES):
        design = routes.design(random.Random(f"routes {seed}"))
        for name, form, models, oracle in routes.readings(design):
            try:
                verdict = judge(models, oracle, design.oracle.enclosed, "converted" in name)
            except Exception as error:
                error.add_note(f"seed {seed}, {name}, {form}: {design}")
                raise
            verdicts[name][verdict] += 1
    report(verdicts)
    assert set(verdicts) == set(routes.ROUTES)
    for is_converted, most in ((True, MOST_INCONCLUSIVE), (False, MOST_INCONCLUSIVE_AS_GIVEN)):
        tallies = [x for name, x in verdicts.items() if ("converted" in name) == is_converted]
        assert inconclusive_share(tallies) <= most


def test_a_closed_loop_pole_in_the_scatter_of_four_integrators_leaves_the_ranges():
    """At a gain that the search tries, this design has one there."""
    design = routes.design(random.Random("routes 820"))
    for name, _, models, oracle in routes.readings(design):
        if name == "state space":
            assert judge(models, oracle, design.oracle.enclosed, False) == "stable"


def test_fast_poles_never_make_slow_ones_cancel():
    """P is left out: a slow pole within the scatter counts as an integrator, with a note."""
    verdicts = defaultdict(Counter)
    for seed in range(2 * EXAMPLES):
        loop, decades = routes.stiff(random.Random(f"stiff {seed}"))
        result = nq.analyze(control.zpk(*loop.zpk(1.0)))
        if result.verdict != "inconclusive":
            exact = Oracle.of_matrix([[loop.exact]]).answer()
            assert (result.verdict, result.closed_loop_unstable) == exact, f"seed {seed}: {loop}"
        verdicts["past 9 decades" if decades > 9 else "up to 9 decades"][str(result.verdict)] += 1
    report(verdicts)
    assert inconclusive_share([verdicts["up to 9 decades"]]) <= MOST_INCONCLUSIVE


@pytest.mark.parametrize("convert", [control.tf, routes.by_scipy], ids=["slycot", "scipy"])
def test_state_feedback_survives_sampling_and_conversion(convert):
    verdicts = defaultdict(Counter)
    for seed in range(EXAMPLES):
        plant, gain, poles = routes.state_feedback(random.Random(f"feedback {seed}"))
        at_input = plant.A, plant.B, gain, np.zeros((len(gain), len(gain)))
        oracle = Oracle.of_state_space([x.tolist() for x in at_input], sampled=True)
        verdicts[f"dt = {plant.dt}"][judge([convert(plant), gain], oracle, poles, True)] += 1
    report(verdicts)
    assert inconclusive_share(verdicts.values()) <= MOST_INCONCLUSIVE
