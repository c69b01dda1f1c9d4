"""The structured singular value μ of a matrix M, for a diagonal complex Δ.

1/μ is the size of the least Δ that makes I + MΔ singular. Two bounds hold it in: the spectral
radius of M·U for any diagonal of phases U, and σ̄(D M D⁻¹) for any positive diagonal D. The best U
gives μ, but a search may stop short of it. The best D is a convex problem, and gives μ up to 3×3.
A 2×2 has a closed form. See Packard and Doyle, "The complex structured singular value", 1993.

`matrices` is (N, n, n). `logs` are those of D, and `phases` the angles of U.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import ROUND_OFF, TINY

POWER_STEPS = 30  # they only give the searches a start, which is often the answer
TIGHT = 1e-8  # bounds this near each other have met
MOST_TIGHTENED = 12  # matrices in one stack: the others keep bounds that are true, but looser
SHARPNESS = (8, 128, 4096, 1e6)  # p-norms of the singular values: smooth, and ever nearer to σ̄
FARTHEST_LOG = 30  # a triangular matrix would draw D out for ever
MIXTURES, MIXED = 12, 3  # starts for U, each from so many leading singular vectors together
FLAT = 1e-11  # a gradient at which a search may stop


class Worst(NamedTuple):
    lower: float
    upper: float
    delta: Array  # (n,): a diagonal of size 1/lower that makes I + MΔ singular


def upper_bounds(matrices: Array) -> Array:
    """Bound μ of each matrix from above. The greatest bound is made as tight as D allows."""
    if matrices.shape[1] <= 2:
        return largest_singular_values(_balanced(matrices))
    lower, logs, _ = _iterate(matrices)
    upper = largest_singular_values(_scaled(matrices, logs))
    is_tight, best = upper <= lower * (1 + TIGHT), lower.max()
    for _ in range(MOST_TIGHTENED):
        top = int(upper.argmax())
        if is_tight[top] or upper[top] <= best * (1 + TIGHT):
            break
        rivals = upper > best  # the D that suits one matrix is good for its neighbours too
        scaled = _scaled(matrices[rivals], _best_logs(matrices[top], logs[top]))
        upper[rivals] = np.minimum(upper[rivals], largest_singular_values(scaled))
        is_tight[top], best = True, max(best, upper[top])
    return upper


def find_worst(matrix: Array) -> Worst:
    """Return both bounds on μ, and the perturbation that proves the lower."""
    size, stack = len(matrix), matrix[None]
    if size <= 2:
        scaled = _balanced(stack)[0]
        starts = _singular_phases(scaled)[:1]
    else:
        _, logs, phases = _iterate(stack)
        scaled = _scaled(stack, _best_logs(matrix, logs[0]))[0]
        starts = [phases[0], *_singular_phases(scaled)]
    upper = float(largest_singular_values(scaled[None])[0])
    found = Worst(0.0, upper, np.full(size, np.inf + 0j))
    # Of equally small ones, the first is taken: the same in every loop, or else a real one.
    for phases in (np.zeros(size), *(np.pi * np.rint(x / np.pi) for x in starts[:1])):
        found = _better(found, matrix, phases)
    for phases in starts:
        if found.lower * (1 + TIGHT) < upper:
            climbed = _minimise(partial(_radius_cost, matrix), phases) if size > 2 else phases
            found = _better(found, matrix, climbed)
    return found._replace(upper=found.lower if found.lower * (1 + TIGHT) >= upper else upper)


def largest_singular_values(matrices: Array) -> Array:
    if matrices.shape[1] == 1:
        return np.abs(matrices[:, 0, 0])
    if matrices.shape[1] > 2:
        return np.linalg.svd(matrices, compute_uv=False)[:, 0]
    first, second = (np.abs(matrices) ** 2).sum(axis=1).T  # the diagonal of MᴴM
    across = np.abs((matrices[:, :, 0].conj() * matrices[:, :, 1]).sum(axis=1))
    return np.sqrt((first + second + np.hypot(first - second, 2 * across)) / 2)


def _better(found: Worst, matrix: Array, phases: Array) -> Worst:
    turned = np.exp(1j * (phases - phases[0]))
    values = np.linalg.eigvals(matrix * turned)
    largest = values[np.abs(values).argmax()]
    if abs(largest) <= found.lower * (1 + ROUND_OFF):
        return found
    return Worst(float(abs(largest)), found.upper, -turned / largest)


def _balanced(matrices: Array) -> Array:
    """The best D makes the two entries off the diagonal of a 2×2 equal in size."""
    if matrices.shape[1] == 1:
        return matrices
    balanced, across = matrices.copy(), matrices[:, [0, 1], [1, 0]]
    sizes = np.sqrt(np.abs(across).prod(axis=1, keepdims=True))
    balanced[:, [0, 1], [1, 0]] = sizes * np.exp(1j * np.angle(across))
    return balanced


def _scaled(matrices: Array, logs: Array) -> Array:
    return matrices * np.exp(logs[..., :, None] - logs[..., None, :])


def _iterate(matrices: Array) -> tuple[Array, Array, Array]:
    """Run Packard and Doyle's power iteration. Returns lower bounds, `logs` and `phases`."""

    def unit(vectors: Array) -> Array:
        return vectors / np.maximum(np.abs(vectors).max(axis=1, keepdims=True), TINY)

    into = back = np.ones((*matrices.shape[:2], 1), complex)
    adjoint = matrices.conj().swapaxes(1, 2)
    for _ in range(POWER_STEPS):
        out = unit(matrices @ into)
        back = unit(adjoint @ (np.exp(1j * np.angle(out)) * np.abs(back)))
        into = np.exp(1j * np.angle(back)) * np.abs(out)
    phases = (np.angle(back) - np.angle(out))[..., 0]
    lower = np.abs(np.linalg.eigvals(matrices * np.exp(1j * phases)[:, None, :])).max(axis=1)
    return lower, np.log((np.abs(back) + ROUND_OFF) / (np.abs(out) + ROUND_OFF))[..., 0] / 2, phases


def _best_logs(matrix: Array, logs: Array) -> Array:
    for sharpness in SHARPNESS:
        logs = _minimise(partial(_norm_cost, matrix, sharpness), logs, FARTHEST_LOG)
    return logs


def _norm_cost(matrix: Array, sharpness: float, logs: Array) -> tuple[float, Array]:
    """Return the logarithm of a p-norm of the singular values of D M D⁻¹, and its gradient."""
    left, values, right = np.linalg.svd(_scaled(matrix, logs))
    largest = max(values[0], TINY)
    weights = (values / largest) ** sharpness + TINY
    slopes = (np.abs(left) ** 2 - np.abs(right.T) ** 2) @ weights / weights.sum()
    return np.log(largest) + np.log(weights.sum()) / sharpness, slopes


def _radius_cost(matrix: Array, phases: Array) -> tuple[float, Array]:
    """Return −log of the spectral radius of M·U, and its gradient."""
    values, vectors = np.linalg.eig(matrix * np.exp(1j * phases))
    top = np.abs(values).argmax()
    shares = vectors[:, top] * np.linalg.pinv(vectors)[top]
    return -np.log(abs(values[top]) + TINY), shares.imag


def _singular_phases(scaled: Array) -> list[Array]:
    """Return the U that turns the leading singular vector back, and those of some mixtures."""
    left, _, right = np.linalg.svd(scaled)
    count = min(MIXED, len(scaled))
    mixtures = np.random.default_rng(0).normal(size=(MIXTURES, count, 2)) @ np.array([1, 1j])
    mixtures[0] = np.eye(count)[0]
    return list(np.angle(mixtures @ right[:count].conj()) - np.angle(mixtures @ left.T[:count]))


def _minimise(
    cost: Callable[[Array], tuple[float, Array]], start: Array, reach: float = np.inf
) -> Array:
    from scipy.optimize import minimize  # slow to import, and two loops do without

    options, bounds = {"ftol": 0, "gtol": FLAT, "maxiter": 100}, [(-reach, reach)] * len(start)
    return minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
