"""What it means for a result to agree with the oracle."""

import math
import os

import numpy as np

EXAMPLES = int(os.environ.get("NYQWIDGET_EXAMPLES", "25"))
SPREAD_OF_GAINS = [sign * 1.37 * 10 ** (power / 2) for sign in (-1, 1) for power in range(-8, 9)]


def turns_of_curve(result):
    arms = 1 + result.loci.values
    turns = np.angle(arms[1:] * arms[:-1].conj()).sum() / (2 * np.pi)
    assert abs(turns - round(turns)) < 1e-6, "the loci do not close"
    return round(turns)


def assert_verdict(result, oracle):
    assert (result.verdict, result.closed_loop_unstable) == oracle.answer(result.gain)
    assert result.open_loop_unstable == oracle.enclosed
    if result.encirclements is not None:
        assert turns_of_curve(result) == result.encirclements


def assert_gains(result, oracle):
    ranges = result.stable_gains
    ends = [end for pair in ranges for end in pair]
    assert ends == sorted(ends)
    beside_ends = [
        end * (1 + x) for end in ends if end and math.isfinite(end) for x in (-1e-9, 1e-9)
    ]
    for gain in beside_ends + SPREAD_OF_GAINS + oracle.telling_gains():
        claimed = any(low < gain < high for low, high in ranges)
        assert claimed == oracle.is_stable(gain), f"gain {gain} against {ranges}"
    assert any(low < 0 < high for low, high in ranges) == oracle.is_stable(0)


def assert_gains_within_their_notes(result, oracle, promised=3e-9):
    """Each end must be a true one, and a stable gain may be left out only with a note."""
    ranges, notes = result.stable_gains, " ".join(result.notes)
    error = 0.2 if "how well the ends" in notes else promised
    ends = [end for pair in ranges for end in pair if end and math.isfinite(end)]
    is_complete = "may not be all" not in notes and result.verdict != "inconclusive"
    for end in ends if "may not be all" not in notes else ():
        if ends.count(end) == 2:  # one gain, perhaps irrational, between two ranges
            continue
        beside = {oracle.is_stable(end * (1 + x * error / 4**k)) for x in (-1, 1) for k in range(9)}
        assert False in beside, f"{end} is no end of {ranges}"
    for gain in SPREAD_OF_GAINS:
        if all(abs(gain / end - 1) > error for end in ends) and "carried on" not in notes:
            claimed = any(low < gain < high for low, high in ranges)
            assert claimed <= oracle.is_stable(gain), f"gain {gain} is not stable: {ranges}"
            if is_complete:
                assert claimed == oracle.is_stable(gain), f"gain {gain} is missing from {ranges}"
