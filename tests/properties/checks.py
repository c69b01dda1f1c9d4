"""What it means for a result to agree with the oracle."""

import math

import numpy as np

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
