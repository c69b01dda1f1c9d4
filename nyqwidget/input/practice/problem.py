"""What a topic makes of a seed."""

from collections.abc import Mapping
from typing import NamedTuple

# Whether a loop is to be stable. Then C = P, so an even share would reward that guess.
STABILITIES = (True, True, False, False, False)


class Limit(NamedTuple):
    """The goal of raising a parameter until the loop is about to lose its stability."""

    parameter: str
    within: float


class Problem(NamedTuple):
    loop: Mapping[str, object]  # the plant, and any other of the explorer's settings that it needs
    paragraphs: list[str]  # of the solution
    goal: str | Limit | None = None  # with none, the student answers P, C and stable or not
    question: str | None = None
