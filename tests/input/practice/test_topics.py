"""The loops that seeds get, and their worked solutions."""

import hashlib
import os
import re
import subprocess
import sys
from collections import Counter
from functools import cache

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.input.practice.topics import TOPICS, problem_for, read_topic
from tests.input.practice import oracle

SEEDS = int(os.environ.get("NYQWIDGET_SEEDS", "5"))  # to a topic, for the oracle
CLASS = 24  # students
# A released seed keeps its loop, so these never change: the plant of "your name", and a digest of
# a class's loops.
RELEASED = {
    "turns": (
        "6/((s+1)(s+2)^2)*[[-1, 2], [-2, 4]] - 1/((s+1)(s+4))*[[4, -2], [2, -1]]",
        "cccec9695100",
    ),
    "poles": ("9/(s-4)*[[1, 1], [1, 1]] + 5/((s-1)(s+3))*[[1, -1], [-1, 1]]", "a0b7e85621a1"),
    "integrators": (
        "36/(s(s+1)(s+3))*[[-1, 1], [-2, 2]] + 6/(s-4)*[[2, -1], [2, -1]]",
        "c9651f2b637d",
    ),
    "circuits": ("[[-1, (-4.5s - 10)/(s - 4)], [2, 1]]", "1a8f05dd0c05"),
    "gains": ("10(s+1)/((s-3)(s-2))*[[1, 1], [1, 1]] - 2/(s+2)*[[1, -1], [-1, 1]]", "fa505823bf4b"),
    "delays": (
        "6exp(-0.1s)/s*[[2, -1], [2, -1]] + 4exp(-0.2s)/(s+1)*[[-1, 1], [-2, 2]]",
        "3d2807804c04",
    ),
    "samples": (
        "1.5/(z(z+0.2))*[[2, -2], [1, -1]] + 0.8(z-0.5)/(z-0.4)^2*[[-1, 2], [-1, 2]]",
        "4600bb9ae4fc",
    ),
    "robustness": ("1/(s-1)*[[10, -9], [8, -6]]", "cc73e3a6ffca"),
}


@cache
def problem(seed, topic):
    made = problem_for(seed, topic)
    return made.loop, "\n\n".join(made.paragraphs)


def of_class(topic):
    return [problem(seed, topic) for seed in range(CLASS)]


@pytest.mark.parametrize("topic", TOPICS)
def test_a_released_seed_keeps_its_loop(topic):
    loops = repr([loop for loop, _ in of_class(topic)])
    digest = hashlib.sha256(loops.encode()).hexdigest()[:12]
    assert (problem("your name", topic)[0]["plant"], digest) == RELEASED[topic]


def test_a_released_seed_keeps_its_topic():
    assert [read_topic(None, seed) for seed in ("your name", 1, 2)] == [
        "robustness",
        "turns",
        "integrators",
    ]


def test_another_process_makes_the_same_problem():
    code = (
        "from nyqwidget.input.practice.topics import TOPICS, problem_for;"
        "print(ascii([problem_for(0, x) for x in TOPICS]))"
    )
    environment = {**os.environ, "PYTHONHASHSEED": "12345"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.strip() == ascii([problem_for(0, x) for x in TOPICS])


@pytest.mark.parametrize("topic", TOPICS)
def test_every_number_of_a_solution_is_right_and_the_traced_loci_agree(topic):
    for seed in range(SEEDS):
        loop, text = problem(seed, topic)
        P, C, is_stable = oracle.check(loop, text)
        params = {"d": 0} if "params" in loop else None
        result = nq.analyze(loop["plant"], loop.get("controller"), dt=loop.get("dt"), params=params)
        verdict = "stable" if is_stable else "unstable"
        assert (result.open_loop_unstable, result.encirclements, result.verdict) == (P, C, verdict)
        assert np.nanmin(abs(result.loci.values + 1)) > 0.24, "too near −1 to be read"
        if topic == "circuits":
            assert len(result.loci.circuits) == 1
        elif topic != "robustness":
            oracle.check_numbering(text, result.loci)


@pytest.mark.parametrize(
    ("topic", "right", "wrong"),
    [
        ("turns", ", going up", ", going down"),
        ("turns", r"(vanishes at −?)", r"\g<1>1"),
        ("poles", r"(has the residue \[\[−?)", r"\g<1>1"),
        ("integrators", r"arc of \d+", "arc of 90"),
        ("circuits", r"(Im g then has the sign of )", r"\1−"),
        ("gains", r"(passes at k = )", r"\g<1>1"),
        ("delays", r"(lags by )", r"\g<1>1"),
        ("samples", r"(At z = −1, λ. = −?)", r"\g<1>1"),
        ("robustness", "is σ ≈ ", "is σ ≈ 1"),
    ],
)
def test_the_oracle_finds_a_slip(topic, right, wrong):
    loop, text = next(x for x in of_class(topic) if re.search(right, x[1]))
    with pytest.raises(AssertionError):
        oracle.check(loop, re.sub(right, wrong, text, count=1))


@pytest.mark.parametrize("topic", TOPICS)
def test_a_class_gets_different_loops_and_no_guess_serves_half_of_it(topic):
    assert len({repr(loop) for loop, _ in of_class(topic)}) == CLASS
    texts = [text for _, text in of_class(topic)]
    if topic == "gains":
        spans = [oracle.find(r"is stable for (\S+) < k < (\S+)\. ", x) for x in texts]
        spans = [list(map(oracle.number, x)) for x in spans]
        hits = [sum(a < k < b for a, b in spans) for k in np.arange(0, 5, 0.02)]
    elif topic == "robustness":
        settings = np.array([oracle.setting_in(x) for x in texts])
        hits = [sum(abs(settings - x) <= 0.03) for x in settings]
    else:
        answers = Counter(map(oracle.answer_in, texts))
        assert {x.stable for x in answers} == {True, False}
        hits = answers.values()
    assert max(hits) < CLASS / 2
