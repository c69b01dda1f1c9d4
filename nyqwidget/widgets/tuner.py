"""Polak's test as a widget: the region, T(ω), sliders and a Tune button."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as w
import traitlets as tr
from numpy.typing import ArrayLike

from nyqwidget.common.arrays import Array
from nyqwidget.common.errors import InputError, within_floating_point
from nyqwidget.input.objects import parameters_of
from nyqwidget.input.ranges import read_slider
from nyqwidget.input.text.names import parameter_key
from nyqwidget.papers.polak.criterion import PolakResult, judge_design
from nyqwidget.papers.polak.design import Design, in_loop_order, realise_design
from nyqwidget.papers.polak.parabola import Parabola, read_parabola
from nyqwidget.papers.polak.regions import Region, as_region
from nyqwidget.papers.polak.tuning import Tuning, tune
from nyqwidget.scene import markup
from nyqwidget.scene.papers import polak
from nyqwidget.widgets.arrangement import Arrangement, style_sheet
from nyqwidget.widgets.basics import button, row
from nyqwidget.widgets.canvas import Canvas
from nyqwidget.widgets.hosts import view_of
from nyqwidget.widgets.lifetime import close_tree, enrol
from nyqwidget.widgets.sliders import Positions, Sliders


class Tuner(w.VBox):
    """The widget that `explore_polak` returns. D stays put while a slider moves.

    Attributes
    ----------
    params : dict
        The parameters' values, as a trait. Assigning some leaves the others.
    result : PolakResult
        The last good test. A read-only trait.
    error : str
        What is wrong at present, or "". A read-only trait.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> tuner = nq.explore_polak("1/(s(s+1))", "k", params={"k": (0, 60, 0.5)})
    >>> tuner.sliders["k"].value = 0.01
    >>> tuner.result.s_stable, tuner.result.certified
    (True, False)
    >>> tuner.choose_reference()
    >>> tuner.result.certified
    True
    >>> tuner.close()
    """

    params = tr.Dict()
    result: Any = tr.Any(read_only=True)
    error = tr.Unicode(read_only=True)

    def __init__(
        self,
        systems: tuple[object, object, object],
        params: Mapping[str, Any],
        region: Region,
        parabola: Parabola,
        reference: ArrayLike | None = None,
    ) -> None:
        self._systems, self._region, self._parabola = systems, region, parabola
        self._positions = Positions()
        self._positions.assign(params)
        # A bad loop, or a bad D, raises before any widget is made.
        first = judge_design(self._design(self._positions.numbers()), region, reference, parabola)
        super().__init__(params=self._positions.numbers())
        self.set_trait("result", first)
        self._limits = polak.limits_for(first)
        scene = polak.scene(first, self._limits)
        self._canvases = {name: Canvas(panel) for name, panel in scene.panels.items()}
        self._sliders = Sliders(self, self._positions)
        self._verdict, self._notes = w.HTML(), w.HTML()
        self._message = w.HTML()
        buttons = button("Tune", self.tune), button("Choose D again", self.choose_reference)
        controls = w.VBox([self._sliders.box, row(*buttons, self._message)])
        main = Arrangement(w.HTML(markup.legend(scene.legend)), controls).add_class("nyq-pair")
        main.hold([canvas.box for canvas in self._canvases.values()])
        self.children = [style_sheet(), self._verdict, main, self._notes]
        self.add_class("nyq")
        self.observe(lambda _: self._update(self.result.reference), "params")
        self._draw()
        enrol(self, self._retire)

    @property
    def sliders(self) -> dict[str, w.FloatSlider]:
        """The slider of each parameter, to link to other widgets."""
        return dict(self._sliders.by_name)

    def tune(self) -> None:
        """Search from the sliders' position, within any ranges that were given.

        If `nq.tune` certifies a design, the sliders move to it. Its report is shown either way.

        Examples
        --------
        >>> import nyqwidget as nq
        >>> tuner = nq.explore_polak("1/(s-2)", "k", params={"k": (0, 10, 1)})
        >>> tuner.tune()
        >>> tuner.result.certified, tuner.params["k"] > 2
        (True, True)
        >>> tuner.close()
        """
        self._message.value = "Tuning…"
        try:
            found = self._search()
        except InputError as error:
            self._message.value = markup.error(str(error))
            return
        if found.certified:
            self.params = dict(found.params)
            self.choose_reference()
        self._message.value = markup.text(repr(found))

    def choose_reference(self) -> None:
        """Choose D, and the axes, afresh for the sliders' position."""
        self._update(None)

    def close(self) -> None:
        """Close the tuner and every widget that it made."""
        close_tree(self)

    def _retire(self) -> None:
        self.close()
        self._trait_values.update(children=())
        self._canvases.clear()

    @tr.validate("params")
    def _valid_params(self, proposal: Any) -> dict[str, float]:
        """Take only the values: the ranges are those given at the start."""
        self._positions.assign(
            {name: read_slider(name, x)[1] for name, x in proposal.value.items()}
        )
        return self._positions.numbers()

    def _search(self) -> Tuning:
        """Tune from where the sliders stand, within the ranges that were given."""
        starts = {
            name: (*span, value) if is_bounded else value
            for name, (value, span, is_bounded) in self._positions.items()
        }
        return tune(*self._systems, params=starts, region=self._region, parabola=self._parabola)

    def _design(self, params: Mapping[str, float]) -> Design:
        with within_floating_point():
            return realise_design(in_loop_order(*self._systems), params)

    def _test(self, params: Mapping[str, float], reference: Array | None) -> PolakResult:
        """Test with the roots of D that are given, unless the loop's order has changed."""
        design = self._design(params)
        poles = design.closed_loop
        fits = reference is not None and poles is not None and len(reference) == len(poles)
        return judge_design(design, self._region, reference if fits else None, self._parabola)

    def _update(self, reference: Array | None) -> None:
        try:
            self.set_trait("result", self._test(self.params, reference))
            self.set_trait("error", "")
        except InputError as error:
            self.set_trait("error", str(error))
        if reference is None:
            self._limits = polak.limits_for(self.result)
        self._draw()

    def _draw(self) -> None:
        scene = polak.scene(self.result, self._limits)
        for name, panel in scene.panels.items():
            self._canvases[name].draw(panel)
        self._verdict.value = markup.error(self.error) or markup.headline(scene.headline)
        self._message.value, self._notes.value = "", markup.notes(scene.notes)
        self._sliders.show()

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from nyqwidget.export.figures import bundle

        if self.comm is None:
            return {"text/plain": repr(self)}
        return view_of(self) | bundle(self, self.result.figure())

    def __repr__(self) -> str:
        return f"<Tuner: {self.result!r}>"


def explore_polak(
    plant: object,
    controller: object = None,
    feedback: object = None,
    *,
    params: Mapping[str, Any] | None = None,
    region: Region | Callable[[float], float] | None = None,
    parabola: tuple[float, float] = Parabola(),
    reference: ArrayLike | None = None,
) -> Tuner:
    """Return a live picture of `polak`, with a slider for each parameter and a button for `tune`.

    Parameters
    ----------
    plant, controller, feedback
        As for `polak`.
    params : mapping, optional
        For each name, (min, max, start), (min, max) or a value. Tuning keeps within a range that
        is given. If this is left out, each name starts at 1.
    region, parabola
        As for `polak`.
    reference : array_like, optional
        The roots of D to start with, as for `polak`. They stay until D is chosen again.

    Returns
    -------
    Tuner
        A widget, which a notebook shows when it is a cell's last value.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> tuner = nq.explore_polak("1/(s-2)", "k", params={"k": (0, 10, 1)})
    >>> tuner.result.s_stable
    False
    >>> tuner.params = {"k": 3}
    >>> tuner.result.s_stable
    True
    >>> tuner.close()
    """
    systems = plant, controller, feedback
    params = dict.fromkeys(parameters_of(systems), 1.0) if params is None else params
    if not isinstance(params, Mapping):
        raise InputError('params must map names to ranges, as in {"a": (0, 50, 1)}.')
    named = {parameter_key(name): value for name, value in params.items()}
    return Tuner(systems, named, as_region(region), read_parabola(parabola), reference)
