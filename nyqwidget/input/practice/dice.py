"""Seeds, and choices that follow from one alike on every machine and in every version of Python."""

import hashlib
import secrets
import unicodedata
from collections.abc import Sequence
from numbers import Integral
from typing import TypeVar

from nyqwidget.common.errors import InputError, quote

T = TypeVar("T")
LONGEST_SEED = 200  # characters: it is shown above the question
DRAWN_SEEDS = 10**6  # few enough digits to copy by hand


class Dice:
    """Throws by SHA-256, since neither `random` nor numpy promises to keep its choices."""

    def __init__(self, seed: int | str, purpose: str) -> None:
        self._key, self._throws = f"{purpose}\n{seed}".encode(), 0

    def pick(self, options: Sequence[T]) -> T:
        self._throws += 1
        digest = hashlib.sha256(b"%d\n%b" % (self._throws, self._key)).digest()
        return options[int.from_bytes(digest, "big") % len(options)]

    def flip(self) -> bool:
        return self.pick((False, True))


def read_seed(given: object) -> int | str:
    """Return the seed, or a new one for None. Text that looks the same is made the same."""
    if given is None:
        return secrets.randbelow(DRAWN_SEEDS)
    if isinstance(given, bool) or not isinstance(given, Integral | str):
        raise InputError(
            f'seed must be an integer or text, such as 17 or "student 17", not {quote(given)}.'
        )
    too_long = InputError(f"The seed is past the limit of {LONGEST_SEED} characters.")
    if not isinstance(given, str):
        if abs(int(given)) >= 10**LONGEST_SEED:
            raise too_long
        return int(given)
    text = " ".join(unicodedata.normalize("NFC", given).split())
    if len(text) > LONGEST_SEED:
        raise too_long
    if not text:
        raise InputError("The seed is blank. Give a name or a number.")
    if any(unicodedata.category(x) in ("Cc", "Cs") for x in text):
        raise InputError(f"The seed has a character that cannot be shown: {quote(text)}.")
    return text
