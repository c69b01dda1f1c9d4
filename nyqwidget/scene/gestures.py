"""What a drag, a zoom or a place on the ω slider means for the view."""

import numpy as np

from nyqwidget.common.arrays import Array
from nyqwidget.scene.contour_map import ContourMap
from nyqwidget.scene.framing import bench_of, frame_loci, loci_plane
from nyqwidget.scene.shapes import Limits
from nyqwidget.scene.subject import Subject

CURSOR_STEPS = 240  # of the ω slider, which then plays for 12 s
NEAREST_DRAG = 1e-50  # absolute: nearer to 0, −1/k would ask for a gain near the limit on size
ZOOM_RANGE = 1e-9, 1e30  # half-widths at which zooming stops, well within floating point


def frequency_at(subject: Subject, step: int) -> float | None:
    """Return the cursor for a step of the ω slider. At step 0 there is none."""
    omega = subject.loci.omega
    inner = float(np.interp(step, _steps(subject)[1:-1], omega[1:-1]))
    return {0: None, CURSOR_STEPS: float(omega[-1])}.get(step, inner)


def step_of_cursor(subject: Subject) -> int:
    return 0 if subject.cursor is None else round(_steps(subject)[subject.cursor.row])


def _steps(subject: Subject) -> Array:
    """Return each sample's place on the slider, so that neither plane's point seems to jump."""
    along_contour = np.abs(np.diff(ContourMap(subject).path(subject.loci.omega)))
    pictured = loci_plane(subject).to_picture(subject.loci.values)
    along_loci = np.abs(np.diff(pictured / (1 + np.abs(pictured) / 10), axis=0)).max(axis=1)
    steps = along_contour / along_contour.sum() + along_loci / (along_loci.sum() or 1)
    return np.append(0, np.cumsum(steps)) * (CURSOR_STEPS / steps.sum())


def frequency_near(subject: Subject, point: complex) -> float:
    """Return the sampled frequency that is drawn nearest to a point of the contour's panel."""
    omega = subject.loci.omega
    return float(omega[np.abs(ContourMap(subject).path(omega) - point).argmin()])


def gain_at(subject: Subject, point: complex, loci_gain: float) -> float | None:
    """Return the gain, to three digits, whose critical point is drawn here. There is none at 0."""
    x = loci_plane(subject).real_from_picture(point.real)
    return float(f"{-loci_gain / x:.3g}") if abs(x) > NEAREST_DRAG else None


def moved_limits(subject: Subject, gain: float, shift: complex, zoom: float) -> Limits:
    """Pan the linear view by `shift` heights, and make it `zoom` times as wide.

    It zooms about the critical point, where the detail that matters is, if that is in view.
    """
    view = subject.view
    limits = view.limits or subject.held(frame_loci).linear
    critical = -view.loci_gain / gain if view.loci_gain and gain else -1
    anchor = critical if abs(critical - limits.centre) < limits.width / 2 else limits.centre
    centre = anchor + (limits.centre - anchor) * zoom * (0.5 if zoom < 1 else 1)
    across = float(np.clip(zoom * limits.width / 2, *ZOOM_RANGE))
    return Limits.about(centre + shift * limits.height, across, aspect=limits.width / limits.height)


def settings_at(subject: Subject, point: complex) -> dict[str, float]:
    """Return the places of the map's two sliders that are nearest to a point of it."""
    bench = bench_of(subject)
    names = bench.map_axes(subject.view.map_over)
    places = zip(names, (point.real, point.imag), strict=True)
    return {name: bench.spans[name].nearest_step(x) for name, x in places}
