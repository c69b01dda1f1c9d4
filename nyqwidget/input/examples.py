"""The named examples: the papers' own, and others that teach well."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple


class Example(NamedTuple):
    """A loop as text, with a sentence on what to look for in it."""

    plant: str
    about: str
    params: Mapping[str, tuple[float, float, float]] = MappingProxyType({})
    controller: str | None = None
    dt: float | None = None


def _ring(count: int) -> str:
    """Return the matrix that gives each agent its own output less that of the next."""
    rows = [[(j == i) - (j == (i + 1) % count) for j in range(count)] for i in range(count)]
    return "[" + ",\n ".join(map(str, rows)) + "]"


# The explorer's menu, in this order. Each parameter is given as (min, max, start).
EXAMPLES: Mapping[str, Example] = MappingProxyType(
    {
        "Huang's 2×2": Example(
            "[[4, K/(s+2)], [(s+2)/(s+1), 4]]",
            "λ = 4 ± √(K/(s+1)). Drag K past 25.",
            {"K": (0, 50, 16)},
        ),
        "Barman 4a: λ³ = 1/(s+1)": Example(
            "[[0, 1, 0], [0, 0, 1], [1/(s+1), 0, 0]]", "Three branches meet in one node at s = ∞."
        ),
        "Barman 4b: λ² = 1/s": Example(
            "[[0, 1], [1/s, 0]]", "The pole is a branch point, so two branches make one circuit."
        ),
        "Barman 4c: λ³ = (s−1)/(s+1)": Example(
            "[[0, 1, 0], [0, 0, 1], [(s-1)/(s+1), 0, 0]]",
            "No branch closes by itself. Try gains of 0.5 and 2.",
        ),
        "Barman 4e: λ² = s/(s+1)": Example(
            "[[0, 1], [s/(s+1), 0]]", "A node on the axis, and a branch that ends at −1."
        ),
        "Why indent left": Example(
            "[[0, 1/s], [0, 0]]", "Both eigenvalues are 0, so feedback never moves the pole."
        ),
        "One shared integrator": Example("[[1/s, 1/s], [1/s, 1/s]]", "Four entries, yet P = 1."),
        "Two integrators": Example("[[1/s, 0], [0, 1/s]]", "P = 2: one locus, traced twice."),
        "A pole no locus shows": Example(
            "[[1/(s+1), 1/(s-1)], [0, 1/(s+1)]]", "The loci look harmless, but P = 1."
        ),
        "Nodes at ±j": Example(
            "[[0, 1], [0.5(s^2+1)/(s+1)^2, 0]]", "The branches meet at s = ±j: four intervals."
        ),
        "Two stable ranges": Example(
            "[[s-1, s], [-6, s-2]] / (1.25(s+1)(s+2))",
            "Raise the gain: it loses stability, then regains it.",
        ),
        "Spinning satellite": Example(
            "[[s-100, 10(s+1)], [-10(s+1), s-100]] / (s^2+100)",
            "Stable at every positive gain, yet opposite gain errors d of 10% destabilise it.",
            {"d": (-0.2, 0.2, 0)},
            "[[1+d, 0], [0, 1-d]]",
        ),
        "A ring of ten agents": Example(
            f"{_ring(10)} / (s+1)^2",
            "Each λ is one agent's 1/(s+1)² times a number. Raise the gain past 4.13.",
        ),
        "A scalar loop": Example(
            "K/(s(s+1)(s+2))", "The classical criterion. Drag K past 6.", {"K": (0, 12, 3)}
        ),
        "Wood–Berry column (delays)": Example(
            "[[12.8exp(-s)/(16.7s+1), -18.9exp(-3s)/(21s+1)],\n"
            " [6.6exp(-7s)/(10.9s+1), -19.4exp(-3s)/(14.4s+1)]]",
            "A delay in every entry, under two PI controllers.",
            controller="[[0.375(1+1/(8.29s)), 0], [0, -0.075(1+1/(23.6s))]]",
        ),
        "A sampled loop": Example(
            "[[K/(z-0.8), 0.1/(z-0.5)], [0.2/z, 0.3/(z-1)]]",
            "The contour is the unit circle. Drag K up to 1.8.",
            {"K": (0, 3, 0.5)},
            dt=0.1,
        ),
    }
)


def example_named_by(plant: object, controller: object) -> str | None:
    """Return the name of the example that has this very text, if one does."""
    if not (isinstance(plant, str) and isinstance(controller, str | None)):
        return None
    given = plant, controller
    return next((name for name, x in EXAMPLES.items() if (x.plant, x.controller) == given), None)
