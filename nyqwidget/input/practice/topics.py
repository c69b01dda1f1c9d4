"""The topics, and the problem that a seed gets in one."""

from collections.abc import Callable, Mapping

from nyqwidget.common.validation import choice
from nyqwidget.input.practice import pairs
from nyqwidget.input.practice.circuits import circuits
from nyqwidget.input.practice.dice import Dice
from nyqwidget.input.practice.gains import gains
from nyqwidget.input.practice.problem import Problem
from nyqwidget.input.practice.robustness import robustness

TOPICS: Mapping[str, Callable[[Dice], Problem]] = {
    "turns": pairs.turns,
    "poles": pairs.poles,
    "integrators": pairs.integrators,
    "circuits": circuits,
    "gains": gains,
    "delays": pairs.delays,
    "samples": pairs.samples,
    "robustness": robustness,
}
PICKED_FROM = 8  # a seed alone picks among the first so many, so that a new topic changes no pick


def read_topic(given: object, seed: int | str) -> str:
    """Return the topic, or for None the one that the seed picks."""
    if given is None:
        return Dice(seed, "topic").pick(list(TOPICS)[:PICKED_FROM])
    return choice("topic", given, TOPICS)


def problem_for(seed: int | str, topic: str) -> Problem:
    return TOPICS[topic](Dice(seed, topic))
