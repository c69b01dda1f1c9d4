"""The pictures in which a step response, a disk margin, modes and a map show themselves."""

import numpy as np

from nyqwidget.common.arrays import largest
from nyqwidget.design.maps.result import StabilityMap
from nyqwidget.design.modes.modes import Modes
from nyqwidget.design.robustness.disk import DiskMargin, margin_in_words
from nyqwidget.design.step.response import StepResponse
from nyqwidget.scene import glyphs, palette, paths
from nyqwidget.scene.framing import enclosing
from nyqwidget.scene.panels import step
from nyqwidget.scene.panels.map import regions
from nyqwidget.scene.plane import Plane
from nyqwidget.scene.shapes import FAINT, INK, LARGE, Key, Limits, Scene, Stroke
from nyqwidget.scene.wording import map_keys, output_keys

MOST_REFERENCES = 6
FARTHEST_FACTOR = 4  # the view of a disk that has no end
FAR_EDGE = 1e3  # stands in for it


def step_scene(shown: StepResponse) -> Scene:
    count, order, panels = shown.y.shape[2], shown.t.argsort(), {}
    for reference in range(min(count, MOST_REFERENCES)):
        response = shown.t[order], shown.y[order, :, reference]
        limits = step.limits_for(response, shown.stable)
        limits = limits._replace(right=limits.right or 1.0)
        title = step.title_for(reference, count)
        panels[title] = step.draw(title, limits, response, shown.dt)._replace(em=1.3 * LARGE)
    return Scene(None, panels, tuple(output_keys(count)), shown.notes)


def map_scene(shown: StabilityMap) -> Scene:
    return Scene(None, {"map": regions(shown)._replace(em=LARGE)}, tuple(map_keys()), shown.notes)


def disk_scene(shown: DiskMargin) -> Scene:
    """Draw the factors that are safe, and the worst ones on their edge."""
    low, high = shown.gain
    if np.isfinite(high):
        edge = (high + low) / 2 + (high - low) / 2 * glyphs.CIRCLE
        limits = Limits.about((high + low) / 2, 0.65 * (high - low))
        safe = edge
    else:  # the half-plane, or all that is outside a circle
        limits = Limits.about(0, FARTHEST_FACTOR)
        other = 1 / low if low else -FAR_EDGE
        delta = min(shown.size, FAR_EDGE) * np.exp(1j * np.linspace(0.01, 2 * np.pi - 0.01, 400))
        edge = (2 + delta) / (2 - delta) if other < low else 1j * FAR_EDGE * np.array([1, -1])
        safe = paths.joined(edge, FAR_EDGE * glyphs.CIRCLE[: 97 if low else 0])
        safe = safe if low else np.append(edge, FAR_EDGE * np.array([1 - 1j, 1 + 1j]))
    changed = slice(None) if shown.loop is None else slice(shown.loop, shown.loop + 1)
    worst = shown.perturbation[changed]
    curves = [
        Stroke(edge, palette.STABLE),
        Stroke(1 + limits.height * glyphs.PLUS, INK),
        Stroke(
            glyphs.place(glyphs.CROSS, worst[np.isfinite(worst)], limits.height), palette.UNSTABLE
        ),
    ]
    fills = [Stroke(safe, palette.STABLE, 0.2)]
    panel = Plane(limits).panel("Factors that are safe", curves=curves, fills=fills, em=LARGE)
    keys = Key("▬", palette.STABLE, "safe"), Key("✕", palette.UNSTABLE, "the worst change")
    which, allows = margin_in_words(shown)
    return Scene(None, {"disk": panel}, keys, (f"{which.capitalize()}: {allows}.", *shown.notes))


def modes_scene(shown: Modes) -> Scene:
    poles, is_sampled = np.array([x.pole for x in shown], complex), shown.dt is not None
    size = largest(np.abs(poles)) or 1.0
    limits = enclosing(np.append(poles, glyphs.CIRCLE if is_sampled else [0.1 * size, -0.1 * size]))
    boundary = glyphs.CIRCLE if is_sampled else 1j * np.array(limits[2:])
    dampings, curves = np.array([x.damping for x in shown]), []
    for which, colour in ((dampings > 0, palette.STABLE), (dampings <= 0, palette.UNSTABLE)):
        curves.append(
            Stroke(glyphs.place(1.6 * glyphs.SQUARE, poles[which], limits.height), colour)
        )
    grid = [Stroke(paths.axes(limits), FAINT), Stroke(boundary, INK)]
    variable = "z" if is_sampled else "s"
    panel = Plane(limits).panel("Closed-loop poles", variable, grid=grid, curves=curves, em=LARGE)
    return Scene(None, {"poles": panel}, notes=shown.notes)
