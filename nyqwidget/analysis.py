"""The one entry point of the core."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from nyqwidget.common.errors import within_floating_point
from nyqwidget.criteria.options import read_options
from nyqwidget.criteria.studies import study_of
from nyqwidget.design.family import Family
from nyqwidget.input.given import as_given
from nyqwidget.result import Result


def analyze(
    plant: object,
    controller: object = None,
    *,
    gain: float = 1,
    loop_gains: Sequence[float] | None = None,
    params: Mapping[str, float] | None = None,
    dt: float | None = None,
    method: str = "adaptive",
    indent: str = "left",
    step_bounds: tuple[float, float] | None = None,
    integrator: str = "euler",
    unstable_poles: int | None = None,
    axis_poles: Sequence[float] | None = None,
) -> Result:
    """Apply the generalized Nyquist criterion to L = gain · plant · controller.

    Parameters
    ----------
    plant, controller
        Text such as ``"[[4, K/(s+2)], [(s+2)/(s+1), 4]]"``, an ``(A, B, C, D)`` tuple, a constant,
        a `Response`, or a python-control, scipy.signal or SymPy object. Given apart, each keeps
        the poles that the other cancels.
    gain : float
        Multiplies the whole loop.
    loop_gains : sequence of float
        Each loop's own gain. L is multiplied by their diagonal, on the right.
    params : mapping
        The value of each name in the text.
    dt : float
        The sample time of a loop in z.
    method : {"adaptive", "eigenvector", "jacobian"}
        The tracer. The last two are Huang's, for rational loops.
    indent : {"left", "right"}
        Which way the contour steps round poles on the boundary. Left counts them in P.
    step_bounds : (float, float)
        For Huang's tracers, the changes of slope that double and halve the step; (1e-6, 1e-2)
        by default.
    integrator : {"euler", "rk4"}
        For Huang's tracers.
    unstable_poles : int
        For measured data, the number of its poles strictly in the unstable region.
    axis_poles : sequence of float
        For measured data, the frequencies in rad/s of its poles on the boundary: 0 for an
        integrator, ω for a pair at ±jω, each repeated by its multiplicity.

    Returns
    -------
    Result
        The verdict and its counts, the loci, the stable gains and the margins.

    Raises
    ------
    InputError
        For anything wrong with the input.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> nq.analyze("[[4, K/(s+2)], [(s+2)/(s+1), 4]]", params={"K": 36})
    unstable: P = 0, C = −1, Z = P − C = 1
    >>> nq.analyze("1/(s-1)", "3(s+1)/s").verdict
    'stable'
    """
    options = read_options(method, indent, step_bounds, integrator, unstable_poles, axis_poles)
    params = {} if params is None else params
    return result_of(Family((plant, controller), options, params, gain, dt, loop_gains))


def result_of(family: Family) -> Result:
    """Analyse a loop at the settings that it has. Internal."""
    plant, controller = family.given if isinstance(family.given, tuple) else ("", None)
    with within_floating_point():
        study = study_of(family.loop(), family.options)
        return Result(
            study, family.gain, as_given(plant, controller, family.params, family.loop_gains)
        )
