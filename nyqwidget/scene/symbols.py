"""The letters in the picture's own words. One that the user has taken for a parameter gives way."""

import re
from collections.abc import Collection

# What may stand for the gain, the count, the plant and the controller, best first.
CHOICES = {
    "k": ("k", "g", "γ"),
    "C": ("C", "W", "turns"),
    "G": ("G", "H", "Gₚ"),
    "K": ("K", "F", "Gₖ"),
}


def symbol(usual: str, taken: Collection[str]) -> str:
    return next((x for x in CHOICES[usual] if x not in taken), f"{usual}′")


def spell(text: str, taken: Collection[str]) -> str:
    """Rewrite a sentence of ours that speaks of the gain k or the count C."""
    for usual in "kC":
        if usual in taken:
            text = re.sub(rf"\b{usual}\b", symbol(usual, taken), text)
    return text
