"""The eigenvalues of many small matrices at once, as the roots of their characteristic polynomials.

QR takes one matrix at a time, and spends most of its time setting out. Here each step is taken for
the whole stack: Householder's reflections make it Hessenberg, La Budde's recurrence gives the
polynomials, and Weierstrass's iteration finds all their roots together.

A root is less well conditioned than an eigenvalue where several are close, or small beside the
entries. The slope of the polynomial shows that, and such a matrix is left for QR.

The stack's index comes last, so that every operation runs along it: matrices are (n, n, N),
coefficients (n + 1, N) with the lowest power first, and roots (n, N).

Source: Rehman and Ipsen, "La Budde's method for computing characteristic polynomials" (2011).
"""

from __future__ import annotations

import numpy as np

from nyqwidget.common.arrays import Array, largest

UNCHECKED_STEPS = 7  # from a circle of guesses, hardly a whole stack settles in fewer
MAX_STEPS = 13  # the few that take longer are cheaper by QR
# The next two are for a matrix scaled so that its rows are about 1 in length.
SETTLED = 1e-9  # a step this short leaves an error of about its square: below rounding
LEAST_SLOPE = 3e-4  # of |λ p′(λ)|: a root's relative error is at worst about EPS over it
OFF_AXIS = 0.05  # of the angle between guesses: a symmetric start could never become unsymmetric


def solve_stack(matrices: Array) -> tuple[Array, Array]:
    """Return the (N, n) eigenvalues of (N, n, n) matrices, and a mask of those that need QR."""
    size = matrices.shape[-1]
    stack = np.array(matrices.transpose(1, 2, 0), complex, order="C")
    with np.errstate(all="ignore"):  # a breakdown leaves NaN, which passes no test
        scales = np.sqrt((np.abs(stack) ** 2).sum(axis=(0, 1)) / size)
        stack *= 1 / scales
        _make_hessenberg(stack)
        roots, steps, slopes = _roots(_coefficients(stack))
        is_sound = (steps < SETTLED) & (np.abs(roots * slopes) > LEAST_SLOPE)
        return (roots * scales).T.copy(), ~is_sound.all(axis=0)


def _make_hessenberg(stack: Array) -> None:
    """Clear each column below the subdiagonal, in place, by a reflection I − v wᵀ on both sides."""
    for k in range(len(stack) - 2):
        v = stack[k + 1 :, k].copy()
        sizes = np.abs(v)
        length = np.sqrt((sizes * sizes).sum(axis=0))
        v[0] *= 1 + length / sizes[0]
        w = v.conj() / (length * (length + sizes[0]))
        rows, columns = stack[k + 1 :, k:], stack[:, k + 1 :]
        rows -= v[:, None] * (w[:, None] * rows).sum(axis=0)
        columns -= (columns * v).sum(axis=1)[:, None] * w


def _coefficients(hessenberg: Array) -> Array:
    """Expand each leading minor of λI − H along its last column, in terms of those before it."""
    size, _, count = hessenberg.shape
    minors = np.zeros((size + 1, size + 1, count), complex)
    minors[0, 0] = 1
    for k in range(size):
        if k:
            minors[:k] *= hessenberg[k, k - 1]
        minors[k + 1, 1:] = minors[k, :-1]
        minors[k + 1] -= (hessenberg[: k + 1, k, None] * minors[: k + 1]).sum(axis=0)
    return minors[-1]


def _roots(coefficients: Array) -> tuple[Array, Array, Array]:
    """Return the roots, the length of each one's last step, and the polynomial's slope there."""
    degree = len(coefficients) - 1
    first, *rest = coefficients[-2::-1]

    def polynomial(points: Array) -> Array:
        values = points + first
        for coefficient in rest:
            values *= points
            values += coefficient
        return values

    centre = -first / degree
    # Start from the roots of (λ − centre)ⁿ + p(centre), which has the same mean.
    circle = np.exp((np.arange(degree)[:, None] + OFF_AXIS) * (2j * np.pi / degree))
    roots = centre + circle * (-polynomial(centre)) ** (1 / degree)
    gaps = np.empty((degree, *roots.shape), complex)
    from_itself = gaps.reshape(degree**2, -1)[:: degree + 1]
    for taken in range(MAX_STEPS):
        np.subtract(roots, roots[:, None], out=gaps)
        from_itself[:] = 1
        slopes = np.multiply.reduce(gaps)
        steps = polynomial(roots) / slopes
        roots -= steps
        if taken >= UNCHECKED_STEPS and largest(np.abs(steps)) < SETTLED:
            break
    return roots, np.abs(steps), slopes
