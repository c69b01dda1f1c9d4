"""What `analyze` returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from nyqwidget.common.arrays import Array, frozen
from nyqwidget.common.door import export
from nyqwidget.common.errors import within_floating_point
from nyqwidget.common.formats import show
from nyqwidget.common.printing import Sentence, printed_safely
from nyqwidget.common.validation import real_number
from nyqwidget.criteria.gains import stable_gains, without
from nyqwidget.criteria.study import Study
from nyqwidget.criteria.verdict import Judgement, StableGains, Verdict
from nyqwidget.design.case import Case
from nyqwidget.design.margins import Margins, find_margins, fragility_note
from nyqwidget.design.modes.modes import Found, Modes, find_poles, make_modes, oscillation
from nyqwidget.design.robustness.disk import DiskMargin, find_disk_margin
from nyqwidget.design.step.response import Stepper, StepResponse
from nyqwidget.input.given import Given
from nyqwidget.loci.geometry import Loci
from nyqwidget.loci.trace import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes

UNCONFIRMED_GAINS = (
    "stable_gains lists only the gains that could be confirmed. One that is not listed may still "
    "be stable."
)
GAINS_FROM_DATA = (
    "The ends of stable_gains are estimated from the data, so a gain within {:.0%} of one may be "
    "on either side. Elsewhere it lists only the gains that could be confirmed, and one that is "
    "not listed may still be stable."
)
GAINS_WITHOUT_TRACER = (
    "This gain is listed as stable all the same, because the stable gains do not come from this "
    "tracer. They come from eigenvalues that are solved directly."
)


@dataclass(frozen=True)
class Tracing:
    """The work that a tracer did.

    Attributes
    ----------
    method : str
        The tracer's name, as given to `analyze`.
    steps : int
        Integration steps, or the points solved by the adaptive tracer.
    restarts : int
        QR starts after the first, for Huang's tracers.
    error : float
        The largest distance from a traced value to a directly computed eigenvalue, measured after
        the verdict. It is infinite if the integration broke down.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> tracing = nq.analyze("1/(s+1)^2", method="jacobian", integrator="rk4").tracing
    >>> tracing.method, tracing.restarts, tracing.error < 1e-4
    ('jacobian', 0, True)
    """

    method: str
    steps: int
    restarts: int
    error: float


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Result:
    """The verdict on one loop at one gain, with the loci that it was counted from.

    `analyze` makes it. It is frozen, can be pickled, and shows itself in a notebook. What is costly
    is computed on first use.

    Attributes
    ----------
    verdict : Verdict
        Also a string: "stable", "unstable", "marginal", "ill-posed" or "inconclusive".
    encirclements : int or None
        C, the counter-clockwise turns of all loci about −1. None when −1 is on a locus.
    open_loop_unstable : int or None
        P, the open-loop poles inside the contour. None when rounding leaves it in doubt.
    closed_loop_unstable : int or None
        Z = P − C. None when a closed-loop pole is on the boundary, or nothing was counted.
    gain : float
        The factor on the whole loop.
    loci : Loci
        The curves that were counted: `values`, (N, n), holds the eigenvalues at the N points `s`
        of the contour. `nodes`, `segments` and `circuits` are the pieces that the picture shows.
    margins : Margins
        How far the `gain`, `phase` and `delay` may change, alike in every channel, and the least
        `singular_value` of I + L, which holds for any change.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> result = nq.analyze("[[4, 36/(s+2)], [(s+2)/(s+1), 4]]")
    >>> result
    unstable: P = 0, C = −1, Z = P − C = 1
    >>> result.stable_gains
    [(-0.1, 0.5)]
    >>> result.loci
    <Loci: 3 nodes, 4 segments, 2 circuits>
    >>> safer = result.with_gain(0.25)
    >>> safer.stable, safer.margins.gain
    (True, (0.0, 2.0))
    """

    verdict: Verdict
    encirclements: int | None
    open_loop_unstable: int | None
    closed_loop_unstable: int | None
    gain: float
    if TYPE_CHECKING:  # as fields, they would show in `help`
        _study: Study
        _judgement: Judgement
        _given: Given

    def __init__(self, study: Study, gain: float, given: Given | None = None) -> None:
        gain = real_number(gain, "The gain")
        found = study.judge(gain)
        # Whatever rounding decided about P, only a settled count bears it out.
        is_doubtful = study.loop.poles.doubt or study.loop.poles.notes
        is_unknown = is_doubtful and found.verdict is Verdict.INCONCLUSIVE
        vars(self).update(
            verdict=found.verdict,
            encirclements=found.encirclements,
            open_loop_unstable=None if is_unknown else study.enclosed_poles,
            closed_loop_unstable=found.closed_loop_unstable,
        )
        vars(self).update(gain=gain, _study=study, _judgement=found, _given=given or Given())

    def with_gain(self, gain: float) -> Result:
        """Return the result at another gain. It reuses the trace, so it is quick.

        Parameters
        ----------
        gain : float
            Takes the place of this result's gain; it does not multiply it.

        Returns
        -------
        Result
        """
        with within_floating_point():
            return Result(self._study, gain, self._given)

    @property
    def stable(self) -> bool:
        """Whether the verdict is "stable". False for "inconclusive" too."""
        return self.verdict is Verdict.STABLE

    @cached_property
    def loci(self) -> Loci:
        """The eigenvalues round the contour, and their nodes, segments and circuits."""
        return Loci(self._study.close(self._judgement.trace), self.gain)

    @property
    def stable_gains(self) -> list[tuple[float, float]]:
        """Every stable range of `gain`, as sorted open intervals.

        A gain at which the adaptive tracer would be inconclusive is in none; `notes` says so.
        For measured data the ends are estimates: a gain within 2% of one may be on either side.
        """
        ranges = list(gains_of(self).ranges)
        return without(ranges, self.gain) if self.verdict is Verdict.MARGINAL else ranges

    @cached_property
    def margins(self) -> Margins:
        """The gain, phase and delay margins, the crossovers, and the least singular value."""
        ranges = self.stable_gains if self.stable else None
        return find_margins(self._study, self._judgement.trace, self.gain, ranges)

    def step(self, t: ArrayLike | None = None) -> StepResponse:
        """Return the response of the closed loop, (I + L)⁻¹L, to a step in each reference.

        It is exact for a rational loop. Delays are kept exact, and the error is below 1e-3.

        Parameters
        ----------
        t : array_like, optional
            The times. By default they run until it has settled, or has plainly run away.

        Returns
        -------
        StepResponse
            With `t`, (N,), and `y`, (N, outputs, references).

        Raises
        ------
        InputError
            For measured data and for an ill-posed loop, which have none.

        Examples
        --------
        >>> import nyqwidget as nq
        >>> nq.analyze("3/(s+1)").step([0, 100]).y[:, 0, 0].round(9).tolist()
        [0.0, 0.75]
        """
        return Stepper(case_of(self), critical_poles(self)).response(t)

    def disk_margin(self, loop: int | None = None, at: str = "output") -> DiskMargin:
        """Return the changes of gain and phase that the loop tolerates, even if its loops differ.

        Parameters
        ----------
        loop : int, optional
            One loop, counted from 0, with the others closed. By default all may change at once.
        at : {"output", "input"}
            The side of the plant. The two differ only if a controller was given apart.

        Returns
        -------
        DiskMargin

        Raises
        ------
        InputError
            Unless the verdict is "stable".

        Examples
        --------
        >>> import nyqwidget as nq
        >>> margin = nq.analyze("25/(s^3 + 10s^2 + 10s + 10)").disk_margin()
        >>> round(margin.size, 4), round(margin.phase, 2)
        (0.4581, 25.8)
        """
        return find_disk_margin(case_of(self), loop, at)

    @cached_property
    def modes(self) -> Modes:
        """The closed-loop poles, least stable first, with frequency, damping and participation.

        With delays they are the rightmost ones, and from data they are estimates.
        """
        return make_modes(case_of(self), critical_poles(self))

    @cached_property
    def _poles(self) -> Found:
        return find_poles(case_of(self))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Assumptions and cautions, as sentences."""
        loop, found = self._study.loop, self._judgement
        notes = quick_notes(self)
        if self.stable:
            notes += fragility_note(found.trace, self.gain, lambda: self.stable_gains)
        if loop.is_rational:
            notes += gains_of(self).notes
        if self.verdict is Verdict.INCONCLUSIVE and not loop.is_analytic:
            notes += (GAINS_FROM_DATA.format(self._study.resolution),)
        elif self.verdict is Verdict.INCONCLUSIVE:
            is_huangs = self._study.options.method != "adaptive"
            is_listed = is_huangs and any(low < self.gain < high for low, high in self.stable_gains)
            notes += (GAINS_WITHOUT_TRACER if is_listed else UNCONFIRMED_GAINS,)
        return tuple(map(Sentence, dict.fromkeys(notes)))

    @property
    def dt(self) -> float | None:
        """The sample time, or None for a continuous loop."""
        return self._study.loop.domain.dt

    @cached_property
    def open_loop_poles(self) -> Array:
        """The poles of the model, repeated by multiplicity."""
        return frozen(np.sort_complex(self._study.loop.poles.points))

    @cached_property
    def closed_loop_poles(self) -> Array | None:
        """The closed-loop poles of a rational, well-posed loop; None otherwise."""
        poles = self._judgement.closed_loop_poles
        return None if poles is None else frozen(np.sort_complex(poles))

    @cached_property
    def tracing(self) -> Tracing:
        """The tracer's method, steps and restarts, and its error against direct eigenvalues."""
        trace = self._judgement.trace
        error = np.inf if trace.breakdown else trace.measure_error() * abs(self.gain)
        return Tracing(self._study.options.method, trace.steps, trace.restarts, error)

    def plot(self, ax: Axes | None = None, panel: str = "loci", **view: Any) -> Axes:
        """Draw one panel with matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; a new figure by default.
        panel : str
            One of the names that the explorer's `panels` takes.
        **view
            As for `save`.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import nyqwidget as nq
        >>> from matplotlib.figure import Figure
        >>> ax = Figure().subplots()
        >>> nq.analyze("4/(s+1)^3").plot(ax, colour_by="branch") is ax
        True
        """
        return export().plot_result(self, ax, panel, view)

    def save(self, path: str | PathLike[str], *, title: str | bool = False, **view: Any) -> None:
        """Write the picture to a file, with no browser.

        Parameters
        ----------
        path : str or path
            Ends in .svg, .png or .pdf, or in .html for a page with a slider over the gain.
        title : str or bool
            A line to stand above it. True names the loop and the values of its parameters.
        **view
            The explorer's traits `panels`, `colour_by`, `compressed`, `limits`, `cursor`,
            `selected`, `winding`, `loci_gain`, `highlight`, `show_verdict`, `overlays`,
            `reference`, `margin_at` and `map_over`.

        Examples
        --------
        >>> import os, tempfile, nyqwidget as nq
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     nq.analyze("4/(s+1)^3").save(f"{folder}/loci.svg", panels="loci")
        ...     os.listdir(folder)
        ['loci.svg']
        """
        export().save_result(self, path, title, view)

    @printed_safely
    def __repr__(self) -> str:
        counts = [poles_in_words(self)]
        if self.encirclements is not None:
            counts.append(f"C = {show(self.encirclements, 9)}")
        if self.closed_loop_unstable is not None:
            counts.append(f"Z = P − C = {self.closed_loop_unstable}")
        notes = self.notes
        if self.verdict is Verdict.UNSTABLE and (
            at := oscillation(case_of(self), self._poles.poles)
        ):
            notes = f"It oscillates at {at}, and grows.", *notes
        return "\n".join([f"{self.verdict}: {', '.join(counts)}", *(f"- {x}" for x in notes)])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return export().bundle_of(self)


def poles_in_words(result: Result) -> str:
    """Write P, without making a doubtful one look like a fact. Internal."""
    if result.open_loop_unstable is None:
        return "P is in doubt"
    is_assumed = result._study.poles_are_assumed and result.verdict is Verdict.INCONCLUSIVE
    return f"P = {result.open_loop_unstable}{' (assumed)' if is_assumed else ''}"


def quick_notes(result: Result) -> tuple[str, ...]:
    """Return the notes that come with the verdict, and cost nothing more. Internal."""
    loop = result._study.loop
    return tuple(dict.fromkeys(result._judgement.notes + loop.notes + loop.poles.notes))


def given_of(result: Result) -> Given:
    """Return the loop as the user named it. Internal."""
    return result._given


def knows_gains(result: Result) -> bool:
    """Tell whether the stable gains have been found already. Internal."""
    return result._study.gains is not None


def gains_of(result: Result) -> StableGains:
    """Return the stable gains, with how far they can be trusted. Internal."""
    study = result._study
    if study.gains is None:
        with within_floating_point():
            study.gains = stable_gains(study)
    return study.gains


def trace_of(result: Result) -> Trace:
    """Return the trace behind a result, and through it the contour and the loop. Internal."""
    return result._judgement.trace


def case_of(result: Result) -> Case:
    """Return what all that follows the verdict starts from. Internal."""
    return Case(result._study, result._judgement, result.gain)


def critical_poles(result: Result) -> Found:
    """Return the poles of `modes`, without the work of their participation. Internal."""
    return result._poles
