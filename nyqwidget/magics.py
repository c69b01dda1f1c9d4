"""The notebook extension: `%load_ext nyqwidget` gives `%nyquist` and `%%nyquist`."""

import inspect
import re
import sys
from collections.abc import Callable, Mapping
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import Magics, line_cell_magic, magics_class, no_var_expand
from traitlets import TraitError

from nyqwidget.common.errors import InputError, quote
from nyqwidget.input.objects import parameters_of
from nyqwidget.input.text.names import parameter_key
from nyqwidget.widgets.explorer import Explorer, explore

# Space beside punctuation, which does not part one setting from the next: `K = 0 : 50`.
LOOSE_SPACE = re.compile(r"(?<=[=:,(\[])\s+|\s+(?=[=:,)\]])")


@magics_class
class NyquistMagics(Magics):
    @no_var_expand  # IPython would otherwise evaluate {...} in the line
    @line_cell_magic
    def nyquist(self, line: str, cell: str | None = None) -> Explorer | None:
        """Explore a loop with the generalized Nyquist criterion.

        With the matrix as the cell's body:

            %%nyquist K=0:50
            [[4, K/(s+2)], [(s+2)/(s+1), 4]]

        With a variable that holds the plant, and perhaps one for the controller:

            %nyquist G
            %nyquist G C gain=2

        Settings:

            K=0:50      a slider from 0 to 50, starting midway
            K=0:50:16   the same, starting at 16
            K=16        a slider round 16
            gain=0:5:1  the gain, written in the same ways
            dt=0.1      the sample time of a loop in z
            method=jacobian  indent=right  integrator=rk4  colour_by=circuit
            panels=loci,determinant  unstable_poles=1  axis_poles=0,314  controls=False

        Every keyword of `explore` but `example` is written in this way.
        """
        words = LOOSE_SPACE.sub("", line.partition("#")[0]).split()
        if {"-h", "--help"} & set(words):
            sys.stdout.write(inspect.cleandoc(NyquistMagics.nyquist.__doc__ or "") + "\n")
            return None
        try:
            systems = [self._variable(word) for word in words if "=" not in word]
            systems = systems if cell is None else [cell, *systems]
            if not 1 <= len(systems) <= 2:
                raise InputError("Name a plant, and at most one controller. See %nyquist --help.")
            return explore(*systems, **_settings([x for x in words if "=" in x], systems))
        except (InputError, TraitError) as error:
            raise UsageError(str(error)) from None  # shown as one message, with no traceback

    def _variable(self, name: str) -> object:
        if not name.isidentifier():
            raise InputError(
                f"{quote(name)} is not the name of a variable. Write a matrix in the body of a "
                "%%nyquist cell, and a setting as K=0:50."
            )
        if self.shell is None or name not in self.shell.user_ns:
            raise InputError(f"There is no variable called {quote(name)}.")
        return self.shell.user_ns[name]


def _number(text: str) -> float:
    return float(text.replace("−", "-"))


def _slider(text: str) -> float | tuple[float, ...]:
    numbers = tuple(map(_number, text.split(":")))
    return numbers if len(numbers) > 1 else numbers[0]


def _word(text: str) -> str:
    return text.strip("\"'")


def _switch(text: str) -> bool:
    return {"true": True, "false": False, "1": True, "0": False}[text.lower()]


def _list_of(read: Callable[[str], object]) -> Callable[[str], object]:
    return lambda text: [read(item) for item in text.strip("[]()").split(",") if item]


# How to read each keyword of `explore`, and an example of it.
OPTIONS: Mapping[str, tuple[Callable[[str], object], str]] = {
    "gain": (_slider, "0:5:1"),
    **dict.fromkeys(("dt", "cursor", "loci_gain"), (_number, "0.1")),
    **dict.fromkeys(("unstable_poles", "selected", "reference"), (int, "1")),
    "size": (int, "300"),
    **dict.fromkeys(("axis_poles", "step_bounds", "limits"), (_list_of(_number), "1,2")),
    **dict.fromkeys(("method", "indent", "integrator", "colour_by", "margin_at"), (_word, "")),
    **dict.fromkeys(("panels", "highlight", "overlays", "map_over"), (_list_of(_word), "")),
    "loop_gains": (_list_of(_slider), "0:3:1,0:3:1"),
    **dict.fromkeys(("compressed", "winding", "show_verdict"), (_switch, "False")),
    **dict.fromkeys(("controls", "fit_window", "perturbed"), (_switch, "False")),
}


def _settings(words: list[str], systems: list[object]) -> dict[str, Any]:
    """Give each `name=value` to the parameter or else the option of that name. Drop nothing."""
    pairs = [word.split("=", 1) for word in words]
    texts = {parameter_key(name): text for name, text in pairs}
    if len(texts) < len(pairs):
        raise InputError("A setting is given twice.")
    parameters = set(parameters_of(systems, texts)) - {"gain", "dt"}
    settings: dict[str, Any] = {"params": {}}
    for name, text in texts.items():
        if name in parameters:
            examples = f"16, {name}=0:50 or {name}=0:50:16"
            settings["params"][name] = _read(name, text, _slider, examples)
        elif name not in OPTIONS:
            raise InputError(
                f"{quote(name)} is neither a parameter of this loop nor a setting of the magic. "
                f"The settings are {', '.join(OPTIONS)}."
            )
        elif text != "None":
            settings[name] = _read(name, text, *OPTIONS[name])
    return settings


def _read(name: str, text: str, read: Callable[[str], object], example: str) -> object:
    try:
        return read(text)
    except (KeyError, ValueError):
        given = quote(f"{name}={text}")
        raise InputError(f"Cannot read {given}. Write it as {name}={example}.") from None


def load_ipython_extension(shell: Any) -> None:
    """Add the magics `%nyquist` and `%%nyquist`. `%load_ext nyqwidget` calls this.

    Parameters
    ----------
    shell : IPython.InteractiveShell

    Examples
    --------
    >>> import nyqwidget as nq
    >>> from IPython import get_ipython
    >>> if shell := get_ipython():  # there is none in a plain script
    ...     nq.load_ipython_extension(shell)
    """
    shell.register_magics(NyquistMagics)
