"""The scene of a result, as the renderers get it."""

import nyqwidget as nq
from nyqwidget.scene.compose import compose
from nyqwidget.scene.settings import read_panel
from nyqwidget.scene.subject import Subject
from tests.loops import HUANG

# Loops that are hard to draw, with C. Each C is P less the unstable roots of det(I + L).
HARD = {
    "three integrators": ("10(s+1)^2/s^3", 3),
    "five integrators": ("50(s+1)^4/s^5", 5),
    "a double pair on the axis": ("30(s+1)^3/(s^2+1)^2", 4),
    "equal branches": ("[1/s, 0, 0; 0, 1/s, 0; 0, 0, 1/s]", 3),
    "equal and unstable": ("[30/(s+1)^3, 0; 0, 30/(s+1)^3]", -4),
    "along the axis": ("0.5/(s^2-1)", 0),
    "just stable": ("5.99994/(s(s+1)(s+2))", 1),
    "just unstable": ("6.00006/(s(s+1)(s+2))", -1),
    "crossing at ω = 0": (HUANG.replace("K", "36"), -1),
    "crossing at z = −1": ("2.5/(z-0.1)", -1),
    "a long delay": ("20exp(-s)/s", -5),
    "a huge gain": ("1e8/(s+1)^3", -2),
    "light damping": ("1/(s+1) - 0.1s/(s^2+2e-6s+1)", -2),
    "under a node": ("[3/(s+1), 0; 0, 0.002/(s+1)^2]", 0),
}


def analyze_hard(name):
    text, turns = HARD[name]
    result = nq.analyze(text, dt=1 if "z" in text else None)
    assert result.encirclements == turns
    return result


def loci_of(result, **view):
    return scene_of(result, read_panel("loci", view)).panels["loci"]


def scene_of(result, view):
    return compose(Subject(result, view))
