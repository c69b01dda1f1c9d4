"""Every output after a step in one reference, over a faint trace of where the drag began.

Its axes hold still during a drag. When the hand rests they change only if they no longer suit. A
response that runs away is followed to a few times its usual size, and ends in an arrow.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from nyqwidget.common.arrays import Array, largest
from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import nice_above
from nyqwidget.criteria.verdict import Verdict
from nyqwidget.design.step.response import SPANS, Stepper
from nyqwidget.scene import glyphs, palette, paths
from nyqwidget.scene.graph import Graph, message
from nyqwidget.scene.shapes import FAINT, INK, Label, Limits, Panel, Stroke
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.wording import numbered

T = TypeVar("T")
TITLE = "Step response"
MOST_POINTS, DRAFT_POINTS = 2400, 800
MOST_NAMED = 6  # outputs
VISIBLE_ERROR = 0.005  # of the step: about a pixel
EARLIER_OPACITY = 0.3
RUN_AWAY = 4  # times its size at the start, or the step's: the edge of the view
ROOM = 0.1  # of the curves' height, above and below them
LEAST_FILL, MOST_OVERRUN = 0.3, 1.5  # of the first axes: within these, a response suits them
ROUND_HEIGHTS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)

Response = tuple[Array, Array]  # times, (N,), and outputs, (N, outputs)


def panel(subject: Subject) -> Panel:
    if not (subject.view.show_verdict or (subject.bench and subject.bench.is_for_design)):
        return message(TITLE, "The response is hidden with the verdict.")
    try:
        limits = subject.once(_limits)
        now = _response(subject, reference_of(subject), limits.right)
    except InputError as error:
        return message(TITLE, str(error))
    title = title_for(reference_of(subject), subject.branches)
    if subject.view.show_verdict and subject.result.verdict is Verdict.UNSTABLE:
        title += ": unstable"
    if _all_responses(subject, limits.right)[2] > VISIBLE_ERROR:
        title += " (rough)"
    before = _before(subject, limits.right)
    return draw(title, limits, now, subject.result.dt, before, is_named=not subject.is_draft)


def title_for(reference: int, count: int) -> str:
    return TITLE if count == 1 else f"Step in {numbered('r', reference)}"


def draw(
    title: str,
    limits: Limits,
    now: Response,
    dt: float | None,
    before: Response | None = None,
    is_named: bool = True,
) -> Panel:
    graph, curves, arrows = Graph(limits), _curves(now, limits, dt), []
    for points, colour, *_ in curves:
        square = graph.to_square(points)
        if len(out := np.flatnonzero(np.abs(square.imag - 0.5) > 0.5)) and out[0]:
            inside, way = square[out[0] - 1], square[out[0]] - square[out[0] - 1]
            edge = inside + way * ((0.97 if way.imag > 0 else 0.03) - inside.imag) / way.imag
            head = edge + 2.2 * glyphs.ARROW * way / abs(way)
            arrows.append(Stroke(graph.from_square(head), colour))
    across = np.linspace(limits.left, limits.right, 40)
    grid = [Stroke(across[[0, -1]] + 0j, FAINT), Stroke(paths.dashed(across + 1j), INK, 0.7)]
    faint = (
        [x._replace(opacity=EARLIER_OPACITY) for x in _curves(before, limits, dt)] if before else []
    )
    names: list[Label] = []
    if is_named and 1 < len(curves) <= MOST_NAMED:
        labeller = graph.labeller([*curves, *arrows, *grid])
        for i, curve in enumerate(curves):
            names += graph.name(labeller, numbered("y", i), curve, curves[:i] + curves[i + 1 :])
    drawn = graph.panel(title, ("time", "output"))
    return drawn._replace(grid=grid, curves=[*faint, *curves, *arrows], captions=names)


def limits_for(response: Response, is_stable: bool) -> Limits:
    """Hold 0, the step and the response; or, if that runs away, as much as is worth seeing."""
    t, y = response
    low, high = min(np.nanmin(y), 0.0), max(np.nanmax(y), 1.0)
    if not is_stable:
        edge = nice_above(_edge(y), ROUND_HEIGHTS)
        low, high = max(low, -edge), min(high, edge)
    room = ROOM * (high - low)
    return Limits(0.0, float(t[-1]), float(low - room), float(high + room))


def reference_of(subject: Subject) -> int:
    return subject.view.reference if subject.view.reference < subject.branches else 0


def _curves(response: Response, limits: Limits, dt: float | None) -> list[Stroke]:
    t, y = response
    t, y = np.append(0, t), np.vstack([0 * y[0], y])  # it starts from rest
    if dt is not None:  # each value is held for a sample
        t, y = t.repeat(2)[1:], y.repeat(2, axis=0)[:-1]
    is_gone = ~(np.abs(y - limits.centre.imag) < 4 * limits.height)
    y = np.clip(np.nan_to_num(y), limits.bottom - 4 * limits.height, limits.top + 4 * limits.height)
    ends = np.where(is_gone.any(axis=0), is_gone.argmax(axis=0) + 1, len(t))
    return [Stroke((t + 1j * y[:, i])[:end], palette.channel(i)) for i, end in enumerate(ends)]


def _edge(y: Array) -> float:
    return RUN_AWAY * largest(np.abs(y[: len(y) // 8 + 2]), 1.0)


def _limits(subject: Subject) -> Limits:
    if subject.earlier and subject.earlier.once(panel).axes:
        return subject.earlier.once(panel).limits
    reference, span = reference_of(subject), _span(subject, reference_of(subject))
    first = _if_any(subject.first, lambda x: _own_limits(x, reference, _span(x, reference)))
    if first is None:
        return _own_limits(subject, reference, span)
    span = first.right if LEAST_FILL <= span / first.right <= MOST_OVERRUN else span
    own = _own_limits(subject, reference, span)
    room = ROOM * own.height / (1 + 2 * ROOM)
    is_inside = first.bottom <= own.bottom + room and own.top - room <= first.top
    return first._replace(right=own.right) if is_inside and own.height > first.height / 2 else own


def _own_limits(subject: Subject, reference: int, span: float) -> Limits:
    limits = limits_for(_response(subject, reference, span), subject.result.stable)
    return limits._replace(right=span)


def _span(subject: Subject, reference: int) -> float:
    """Stop soon after a response has left the view."""
    span = _stepper(subject).span
    t, y = _response(subject, reference, span)
    gone = t[np.abs(y).max(axis=1) > 1.5 * _edge(y)]
    return span if subject.result.stable or not len(gone) else min(nice_above(gone[0], SPANS), span)


def _before(subject: Subject, span: float) -> Response | None:
    began = subject.began
    if began is None or began.result is subject.result or began.branches != subject.branches:
        return None
    return _if_any(began, lambda x: _response(x, reference_of(subject), span))


def _if_any(subject: Subject | None, work: Callable[[Subject], T]) -> T | None:
    """Another position of the sliders may have no step response."""
    try:
        return work(subject) if subject else None
    except InputError:
        return None


def _stepper(subject: Subject) -> Stepper:
    return subject.lasting(Stepper, lambda: Stepper(subject.case, subject.closed, is_rough=True))


def _response(subject: Subject, reference: int, span: float) -> Response:
    t, y, _ = _all_responses(subject, span)
    return t, y[:, :, reference]


def _all_responses(subject: Subject, span: float) -> tuple[Array, Array, float]:
    def respond() -> tuple[Array, Array, float]:
        stepper = _stepper(subject)
        t = stepper.times(span, DRAFT_POINTS if subject.is_draft else MOST_POINTS)
        return t, stepper.at(t), stepper.error

    return subject.lasting((Stepper, span), respond)
