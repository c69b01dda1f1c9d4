"""The notebook extension: `%load_ext nyqwidget` gives `%nyquist` and `%%nyquist`."""

from __future__ import annotations

import inspect
import re
import sys
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import Magics, line_cell_magic, magics_class, no_var_expand

from nyqwidget.errors import InputError, quote
from nyqwidget.widgets.explorer import Explorer, explore

WORD_OPTIONS = ("method", "indent", "integrator", "colour_by")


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
            panels=loci,determinant
        """
        words = re.sub(r"\s*([=:,])\s*", r"\1", line.partition("#")[0]).split()
        if {"-h", "--help"} & set(words):
            sys.stdout.write(inspect.cleandoc(NyquistMagics.nyquist.__doc__ or "") + "\n")
            return None
        try:
            systems = [self._variable(word) for word in words if "=" not in word]
            systems = systems if cell is None else [cell, *systems]
            if not 1 <= len(systems) <= 2:
                raise InputError("Name a plant, and at most one controller. See %nyquist --help.")
            return explore(*systems, **_settings([word for word in words if "=" in word]))
        except InputError as error:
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


def _settings(words: list[str]) -> dict[str, Any]:
    settings: dict[str, Any] = {"params": {}}
    for name, _, value in (word.partition("=") for word in words):
        if name in WORD_OPTIONS:
            settings[name] = value
        elif name == "panels":
            settings[name] = value.split(",")
        else:
            try:
                numbers = tuple(float(x.replace("−", "-")) for x in value.split(":"))
            except ValueError:
                raise InputError(
                    f"Cannot read {quote(f'{name}={value}')}. Write K=16, K=0:50 or K=0:50:16."
                ) from None
            target = settings if name in ("gain", "dt") else settings["params"]
            target[name] = numbers if len(numbers) > 1 else numbers[0]
    return settings


def load_ipython_extension(shell: Any) -> None:
    shell.register_magics(NyquistMagics)
