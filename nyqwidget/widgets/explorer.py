"""`explore`, and the widget that it returns, put together from its parts."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import ipywidgets as w
import traitlets as tr

from nyqwidget.common.errors import InputError
from nyqwidget.common.validation import choice
from nyqwidget.input.examples import EXAMPLES
from nyqwidget.scene.page_slider import PageSlider
from nyqwidget.scene.settings import read_panel, read_view
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.wording import loop_name, parameter_line
from nyqwidget.widgets.arrangement import style_sheet
from nyqwidget.widgets.basics import set_visible
from nyqwidget.widgets.controls import Controls
from nyqwidget.widgets.download import Download
from nyqwidget.widgets.editor import Editor
from nyqwidget.widgets.hosts import view_of
from nyqwidget.widgets.lifetime import close_tree, enrol
from nyqwidget.widgets.more import More
from nyqwidget.widgets.picture import Picture
from nyqwidget.widgets.sliders import moved
from nyqwidget.widgets.state import State
from nyqwidget.widgets.traits import Traits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAP_PATIENCE = 0.6  # seconds: in so long most maps are finished, for the picture that is stored


class Explorer(w.VBox, Traits):
    """The widget that `explore` returns.

    Each attribute but `sliders` is a trait: assign to it, observe it or link it, and the picture
    follows. A bad loop sets `error`, and the last good plot stays.

    Attributes
    ----------
    plant, controller, gain, dt, unstable_poles, axis_poles, method, indent, step_bounds, integrator
        As for `analyze`. Assign (min, max, start) to `gain` to set its slider's range too.
    loop_gains : tuple of float or None
        Each loop's own gain, as for `analyze`. Assign ranges to set their sliders' too.
    perturbed : bool
        Whether the worst perturbation of the disk margin at `margin_at` is in the loop.
    params : dict
        The parameters' values. Assigning some leaves the others; (min, max, start) sets a range.
    example : str or None
        A name from the menu.
    panels : tuple of str
        Any of "contour", "loci", "determinant", "gamma_d", "magnitude", "phase", "step",
        "sensitivity" and "map".
    overlays : tuple of str
        Any of "gershgorin", in the λ-plane, and "zeros" and "root_locus", in the s-plane.
    reference : int
        The one that steps in the step panel, counted from 0.
    margin_at : {"output", "input"}
        The side of the plant for the sensitivity panel and its disk margin.
    map_over : (str, str) or None
        The map's two sliders: parameters, "gain", or "loop 1", "loop 2" and so on.
    colour_by : {"segment", "branch", "circuit"}
    compressed : bool or None
        Whether the λ-plane is compressed. With None it is whenever the loci would not fit.
    limits : (left, right, bottom, top) or None
        Those of the linear view of the λ-plane.
    cursor : float or None
        The frequency that is marked in every panel.
    selected : int or None
        An index into `result.loci.segments`.
    winding : bool
        Whether to shade the λ-plane by winding number.
    loci_gain : float or None
        Hold the loci at this gain, and move the critical point.
    highlight : tuple of str
        Any of "poles", to ring those in P, and "crossings", to count C along a ray.
    show_verdict, controls : bool
        False hides the answer, or the menu and the sliders.
    size : int
        The panels' height in pixels. Assigning it turns `fit_window` off.
    fit_window : bool
        Whether the panels scale with the window, as they do until `size` is given.
    result : Result
        The last good result. Read-only.
    error : str
        What is wrong at present, or "". Read-only.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> explorer = nq.explore("K/(s+1)^3", params={"K": (0, 20, 4)})
    >>> explorer.sliders["K"].value = 10
    >>> explorer.params, explorer.result.closed_loop_unstable
    ({'K': 10.0}, 2)
    >>> explorer.plant = "1/(s+"
    >>> bool(explorer.error), explorer.result.closed_loop_unstable
    (True, 2)
    >>> explorer.close()
    """

    _goal: Any = None  # an exercise has its own

    def __init__(self, **settings: Any) -> None:
        super().__init__()
        self._inherited = {*self.__dict__, "_inherited"}
        self._state = state = State(self, self._show)
        state.workbench.is_for_design = callable(self._goal)
        try:
            state.start(settings)
        except BaseException:
            close_tree(self, state.progress)
            raise
        self._download, self._more = Download(self._render), More(state)
        self._editor = Editor(state, self._download.button, self._download.box)
        self._controls = Controls(state, self._more)
        self._picture = Picture(state, self._controls)
        self.children = [
            style_sheet(),
            self._editor.box,
            self._picture.error,
            state.progress,
            self._picture.headline,
            self._picture.main,
            self._picture.notes,
        ]
        self.add_class("nyq")
        state.redraw()
        enrol(self, self._retire)

    @property
    def sliders(self) -> dict[str, w.FloatSlider]:
        """The slider of each parameter, of "gain", and of any loop's own gain that is shown."""
        controls = self._controls
        return {"gain": controls.gain, **controls.loops.by_name, **controls.parameters.by_name}

    def reset_view(self) -> None:
        """Undo zoom and pan, and fit the axes to the loci as they now are.

        Examples
        --------
        >>> import nyqwidget as nq
        >>> explorer = nq.explore("1/(s+1)", limits=(-3, 3, -2, 2))
        >>> explorer.reset_view()
        >>> print(explorer.limits)
        None
        >>> explorer.close()
        """
        self._state.reset_view()

    def save(
        self,
        path: str | PathLike[str],
        over: str | None = None,
        *,
        title: str | bool = False,
        **view: Any,
    ) -> None:
        """Write what is shown to a file.

        Parameters
        ----------
        path : str or path
            It ends in .svg, .png or .pdf for a figure, or in .html for a page with a slider.
        over : str, optional
            What the page's slider runs over: a parameter or "gain". By default the first
            parameter, if there is one.
        title : str or bool
            A line to stand above it. True names the loop and the values of its parameters.
        **view
            Other values, for this file only, of the traits from `panels` to `show_verdict`.

        Examples
        --------
        >>> import os, tempfile
        >>> import nyqwidget as nq
        >>> explorer = nq.explore("K/(s+1)^3")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     explorer.save(f"{folder}/loci.svg", panels="loci")
        ...     os.listdir(folder)
        ['loci.svg']
        >>> explorer.close()
        """
        from nyqwidget.export.saving import save_subject

        state = self._state
        subject = state.to_save(read_view(state.view()._asdict() | view))
        slider = self._page_slider(subject, over)
        save_subject(subject, path, title, slider, parameter_line(subject.params))

    def plot(self, ax: Axes | None = None, panel: str = "loci") -> Axes:
        """Draw one panel, as it is shown, with matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default those of a new figure.
        panel : str
            One of the names that `panels` takes.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import nyqwidget as nq
        >>> from matplotlib.figure import Figure
        >>> explorer = nq.explore("1/(s+1)")
        >>> explorer.plot(Figure().subplots(), "phase").get_title()
        'Phase'
        >>> explorer.close()
        """
        from nyqwidget.export.figures import plot_panel

        view = read_panel(panel, self._state.view()._asdict())
        return plot_panel(self._state.to_save(view), ax)

    def close(self) -> None:
        """Close the explorer and every widget that it made."""
        if self.comm is not None:
            self._state.stop()
            self._download.clear()
            for canvas in self._picture.canvases.values():
                canvas.close()
            close_tree(self, self._controls.link, self._download.link, self._picture.reveal)

    def _retire(self) -> None:
        """Close, and let go of the results too: the notebook's output history keeps the shell."""
        self.close()
        self._trait_values.update(children=(), result=None, plant=None, controller=None)
        for name in self.__dict__.keys() - self._inherited:
            delattr(self, name)

    @tr.validate("params")
    def _valid_params(self, proposal: Any) -> dict[str, float]:
        return self._state.take_params(proposal.value)

    @tr.validate("gain")
    def _valid_gain(self, proposal: Any) -> float:
        workbench = self._state.workbench
        workbench.gain = moved("gain", proposal.value, workbench.gain)
        return workbench.gain.value

    @tr.validate("loop_gains")
    def _valid_loop_gains(self, proposal: Any) -> tuple[float, ...] | None:
        return self._state.workbench.take_loop_gains(proposal.value)

    def _show(self, subject: Subject) -> None:
        self._picture.show(subject)
        for part in (self._editor, self._controls):
            set_visible(part.box, self.controls)
        self._editor.show()
        self._controls.show(subject)
        self._more.show(subject)
        self._download.clear()

    def _render(self, kind: str) -> bytes:
        from nyqwidget.export.saving import render

        subject = self._state.to_save(self._state.view())
        return render(subject, kind, True, self._page_slider(subject, None))

    def _page_slider(self, subject: Subject, over: str | None) -> PageSlider:
        state, params = self._state, self.params
        name = choice("over", over or next(iter(params), "gain"), [*params, "gain"])
        caption = loop_name(subject, with_gain=name in params, moving=[name])
        if name not in params:
            span, name = state.workbench.gain.span, subject.spell("gain k")
            return PageSlider(name, span, self.gain, self.result.with_gain, caption)
        value, span, _ = state.workbench.parameters[name]
        return PageSlider(
            name, span, value, lambda x: state.workbench.analyze({**params, name: x}), caption, name
        )

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """Live front ends show the widget, and static ones the picture."""
        from nyqwidget.export.figures import bundle, draw_scene

        if self.comm is None:
            return {"text/plain": repr(self)}
        self._state.finish()
        self._state.sharpening.hurry(MAP_PATIENCE)
        figure = draw_scene(self._picture.scene, parameter_line(self._state.subject.params))
        return view_of(self) | bundle(self, figure)

    def __repr__(self) -> str:
        if self.result is None or not self.show_verdict:
            return f"<{type(self).__name__}>"
        return f"<{type(self).__name__}: {repr(self.result).splitlines()[0]}>"


def explore(
    plant: object = None,
    controller: object = None,
    *,
    params: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Explorer:
    """Return a live picture of the loop, with its verdict and a slider for each parameter.

    Parameters
    ----------
    plant, controller
        As for `analyze`. With no plant, the first example is shown.
    params : mapping, optional
        For each name, (min, max, start), (min, max) or a value. If this is left out, each
        name starts at 1.
    **settings
        The first value of any other trait of `Explorer`: the options of `analyze`, `gain` (a range
        too), `example`, and the choices about the view.

    Returns
    -------
    Explorer
        A widget, which a notebook shows when it is a cell's last value.

    Raises
    ------
    InputError
        If the loop or a setting is bad.

    Examples
    --------
    >>> import nyqwidget as nq
    >>> explorer = nq.explore("[[4, K/(s+2)], [(s+2)/(s+1), 4]]", params={"K": (0, 50, 16)})
    >>> explorer.result.stable
    True
    >>> explorer.params = {"K": 36}
    >>> explorer.result.stable
    False
    >>> explorer.close()
    """
    if plant is None:
        settings = {"example": next(iter(EXAMPLES)), **settings}
    return Explorer(**loop_settings(plant, controller, params), **settings)


def loop_settings(plant: object, controller: object, params: object) -> dict[str, Any]:
    """Return those of the three that were given, as first values for an explorer's traits."""
    if not isinstance(params, Mapping | None):
        raise InputError('params must map names to ranges, as in {"K": (0, 50, 16)}.')
    params = None if params is None else dict(params)
    given = {"plant": plant, "controller": controller, "params": params}
    return {name: value for name, value in given.items() if value is not None}
