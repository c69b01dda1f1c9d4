"""The entry point for a map of where a loop is stable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from nyqwidget.common.errors import InputError, quote
from nyqwidget.criteria.options import read_options
from nyqwidget.design.family import Family, loop_names, read_listed
from nyqwidget.design.maps.result import StabilityMap
from nyqwidget.design.maps.survey import Survey
from nyqwidget.input.objects import parameters_of
from nyqwidget.input.ranges import read_slider
from nyqwidget.input.text.names import parameter_key


def stability_map(
    plant: object,
    controller: object = None,
    *,
    params: Mapping[str, Any] | None = None,
    gain: float | tuple[float, float] = 1,
    loop_gains: Sequence[float | tuple[float, float]] | None = None,
    dt: float | None = None,
    unstable_poles: int | None = None,
    axis_poles: Sequence[float] | None = None,
) -> StabilityMap:
    """Return the number of unstable closed-loop poles over the ranges of two settings.

    Exactly two of the parameters, the gain and the loops' own gains are given as (min, max). The
    first, in that order, runs along x.

    Parameters
    ----------
    plant, controller, dt, unstable_poles, axis_poles
        As for `analyze`.
    params : mapping
        A value or a range for each name in the text.
    gain : float or (float, float)
        Multiplies the whole loop.
    loop_gains : sequence
        A value or a range for each loop's own gain.

    Returns
    -------
    StabilityMap
        `unstable[j, i]` is Z at (`x[i]`, `y[j]`), or −1 where there is no count.

    Raises
    ------
    InputError
        If there are not two ranges, or the loop is bad throughout them.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> nq.stability_map("1/(s+1)^3", "a + b/s", params={"a": (-2, 10), "b": (-1, 3)})
    stability map over a from −2 to 10 and b from −1 to 3: 28% is stable
    >>> nq.stability_map("[[1, 2], [2, 1]] * exp(-s)/(s+1)", loop_gains=[(0, 2), (0, 2)]).names
    ('loop 1', 'loop 2')
    """
    if not isinstance(params, Mapping | None):
        raise InputError('params must map names to values or ranges, as in {"a": (0, 5), "T": 2}.')
    own = [] if loop_gains is None else read_listed(loop_gains)
    named = {parameter_key(key): read_slider(str(key), x) for key, x in (params or {}).items()}
    others = zip(["gain", *loop_names(len(own))], [gain, *own], strict=True)
    sliders = [*named.items(), *((name, read_slider(name, x)) for name, x in others)]
    spans = {name: span for name, (span, _) in sliders if span}
    if len(spans) != 2:
        raise InputError(
            "A map needs exactly two ranges (min, max) among params, gain and loop_gains, but "
            f"there {'is 1' if len(spans) == 1 else f'are {len(spans)}'}."
        )
    for name in (spans.keys() & named) - set(parameters_of([plant, controller], named)):
        raise InputError(f"The parameter {quote(name)} is not in the loop, so it cannot be mapped.")
    *values, fixed_gain = (value for _, (_, value) in sliders[: len(named) + 1])
    family = Family(
        (plant, controller),
        read_options("adaptive", "left", None, "euler", unstable_poles, axis_poles),
        dict(zip(named, values, strict=True)),
        fixed_gain,
        dt,
        tuple(value for _, (_, value) in sliders[len(named) + 1 :]) or None,
    )
    (x, x_span), (y, y_span) = spans.items()
    survey = Survey(family, (x, y), (x_span, y_span))
    survey.advance()
    if survey.found is None:
        raise InputError(survey.error)
    return survey.found
