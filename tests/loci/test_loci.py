"""The traced curves, their nodes, segments and circuits."""

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.loci import demands
from nyqwidget.result import trace_of
from tests.loops import HUANG, NODES_AT_J, TWO_RANGES, companion, random_state_space


def finite_nodes(loci):
    return [node for node in loci.nodes if np.isfinite(node.s) and node.s.imag]


def test_huangs_branches_are_the_closed_form():
    loci = nq.analyze(HUANG, params={"K": 36}, gain=2).loci
    assert np.all(np.diff(loci.omega) > 0)
    root = np.sqrt(36 / (loci.s[1:-1] + 1))
    np.testing.assert_allclose(loci.values[1:-1], 2 * np.c_[4 + root, 4 - root], atol=1e-12)
    assert [(node.value, node.multiplicity) for node in loci.nodes] == [(20, 1), (-4, 1), (8, 2)]


@pytest.mark.parametrize(
    ("loop", "circuits", "segments"),
    [
        (companion("1/(s+1)", 3), 3, 6),
        (companion("1/s", 2), 1, 4),
        (companion("(s-1)/(s+1)", 3), 1, 6),
        (companion("s/(s+1)", 2), 2, 4),
        (companion("s/(s+1)", 3), 3, 6),
        (companion("(s-1)/(s+1)^2", 4), 1, 8),
        (NODES_AT_J, 2, 8),
        ("[[1, 0, 0], [0, 1, 0], [0, 0, 1]]/(s+1)", 3, 6),
        ("[[3, 1], [-1, 1]]/(s+1)^2", 2, 4),  # a Jordan block in disguise
        (TWO_RANGES, 1, 4),
        ("1/(s+1)", 1, 2),
    ],
)
def test_circuits_close(loop, circuits, segments):
    loci = nq.analyze(loop).loci
    assert (len(loci.circuits), len(loci.segments)) == (circuits, segments)
    assert sum(len(circuit.segments) for circuit in loci.circuits) == segments
    for circuit in loci.circuits:
        for this, following in zip(circuit.segments, np.roll(circuit.segments, -1), strict=True):
            assert this.end == following.start
            assert this.values[-1] == pytest.approx(following.values[0], abs=1e-9)


@pytest.mark.parametrize(
    ("loop", "omega", "value", "multiplicities"),
    [
        (NODES_AT_J, 1, 0, [2]),
        (companion("(s^2+2)/(s+1)^2", 3), 2**0.5, 0, [3]),
        ("[[1/(s+1), 0], [0, 1/(s+1) + (s^2+3)/(s+2)^2]]", 3**0.5, 1 / (1 + 3**0.5 * 1j), [2]),
        ("[[2, 1, 0], [(s^2+5)/(s+1)^2, 2, 0], [1, 1, 7/(s+3)]]", 5**0.5, 2, [1, 2]),
        ("[[0, 1], [(s^2+2)^2/(s+1)^4, 0]]", 2**0.5, 0, [2]),
        (
            ([[-1, 1], [0, -1]], [[0, 0], [1, 0]], [[0, 0], [8, -2]], [[0, 1], [1, 0]]),
            7**0.5,
            0,
            [2],
        ),
    ],
)
def test_nodes_are_located_to_full_precision(loop, omega, value, multiplicities):
    nodes = finite_nodes(nq.analyze(loop).loci)
    upper = [node for node in nodes if node.s.imag > 0]
    assert len(nodes) == 2 * len(upper)
    assert sorted(node.multiplicity for node in upper) == multiplicities
    node = max(upper, key=lambda node: node.multiplicity)
    assert node.s == pytest.approx(1j * omega, abs=1e-12)
    assert node.value == pytest.approx(value, abs=1e-10)


def test_branches_leave_a_node_as_if_it_were_passed_on_the_right():
    loci = nq.analyze(NODES_AT_J).loci
    s = loci.s[1:-1] + 1e-13
    analytic = 0.5**0.5 * np.sqrt(s - 1j) * np.sqrt(s + 1j) / (s + 1)
    column = loci.values[1:-1, np.argmax(loci.values[0].real)]
    np.testing.assert_allclose(column, analytic, atol=1e-6)


def test_branches_that_cross_do_not_bounce():
    loci = nq.analyze("[[1/(s+1), 0], [0, 1/(s+1) + (s^2+3)/(s+2)^2]]").loci
    column = loci.values[1:-1, np.argmin(np.abs(loci.values[0]))]
    np.testing.assert_allclose(column, 1 / (loci.s[1:-1] + 1), atol=1e-12)


@pytest.mark.parametrize("loop", [companion("(s^2+1e-5s+1)/(s+1)^2", 2), "[[1, 1], [0, 1]]/(s+1)"])
def test_near_misses_and_repeated_values_make_no_nodes(loop):
    assert not finite_nodes(nq.analyze(loop).loci)


def test_noise_in_a_jordan_block_is_neither_chased_nor_shown():
    result = nq.analyze("[[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-16, 32, -24, 8]]/(s+1)^2")
    assert result.tracing.steps < 200
    expected = np.outer(2 / (result.loci.s[1:-1] + 1) ** 2, np.ones(4))
    np.testing.assert_allclose(result.loci.values[1:-1], expected, rtol=1e-10)


def test_the_corrector_agrees_with_qr_and_does_most_of_the_work():
    a, b, c, d = model = random_state_space(12, 40, seed=3)
    result = nq.analyze(model)
    spectrum = trace_of(result).spectrum
    assert spectrum.corrected > 3 * spectrum.solved_directly
    for s, values in zip(result.loci.s[1:-1], result.loci.values[1:-1], strict=True):
        direct = np.linalg.eigvals(c @ np.linalg.solve(s * np.eye(40) - a, b) + d)
        assert np.abs(values[:, None] - direct).min(axis=0).max() < 1e-8 * np.abs(direct).max()


def test_a_long_defective_chain_is_evaluated_accurately():
    states = 60
    chain = (
        np.eye(states, k=1) - np.eye(states),
        np.eye(states)[:, -1:],
        1.5 * np.eye(states)[:1],
        0,
    )
    result = nq.analyze(chain)
    s = result.loci.s[1:-1]
    np.testing.assert_allclose(result.loci.values[1:-1, 0], 1.5 / (s + 1) ** states, atol=1e-12)
    poles = -1 + 1.5 ** (1 / states) * np.exp(1j * np.pi * (2 * np.arange(states) + 1) / states)
    assert result.closed_loop_unstable == np.count_nonzero(poles.real > 0) == 2


def test_an_indentation_passes_inside_the_slowest_closed_loop_pole():
    assert -1e-9 < nq.analyze("1e-9/(s(s+1))").loci.s.real.min() < 0


@pytest.mark.parametrize(
    ("loop", "most"),
    [
        (HUANG.replace("K", "16"), 150),
        (HUANG.replace("K", "25"), 150),
        (companion("1/(s+1)", 3), 80),
        (companion("1/s", 2), 200),
        (companion("(s-1)/(s+1)", 3), 80),
        (companion("s/(s+1)", 2), 150),
        (NODES_AT_J, 400),
    ],
)
def test_steps_on_the_papers_examples_are_bounded(loop, most):
    assert nq.analyze(loop).tracing.steps <= most


@pytest.mark.filterwarnings("error")
def test_an_interval_of_zero_width_asks_for_no_pieces():
    omega = np.array([0, 1, 2, 2, 3, 4, np.inf])
    values = np.outer(1 + 0.1j * np.minimum(omega, 5), [1, 2])
    assert demands.for_identity(omega, values)[2] == 0
    assert demands.for_crossings(omega, values, np.zeros(len(omega)))[2] == 0
