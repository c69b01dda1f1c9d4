"""Seeds, and the throws that follow from them."""

import hashlib
from collections import Counter

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget.input.practice.dice import Dice, read_seed
from nyqwidget.input.practice.topics import TOPICS, read_topic


def throws(seed, purpose="turns"):
    dice = Dice(read_seed(seed), purpose)
    return [dice.pick(range(1000)) for _ in range(4)]


def test_a_throw_is_a_hash_and_nothing_else():
    digests = (hashlib.sha256(f"{i}\nturns\nZoë".encode()).hexdigest() for i in (1, 2, 3, 4))
    assert throws("Zoë") == [int(x, 16) % 1000 for x in digests]


def test_seeds_that_look_the_same_are_the_same():
    assert throws(17) == throws("17") == throws(np.int64(17)) == throws(" 17\n")
    assert throws("student  e\u0301") == throws("student\xa0é")
    assert len({tuple(x) for x in (throws(17), throws(-17), throws(17, "poles"), throws(0))}) == 4


@pytest.mark.parametrize(
    ("seed", "message"),
    [
        *((x, "integer or text") for x in (1.0, True, np.True_, b"17", [17])),
        (" ", "blank"),
        ("x" * 201, "limit"),
        pytest.param(10**5000, "limit", id="huge"),
        ("a\0", "cannot be shown"),
        pytest.param("\ud800", "cannot be shown", id="surrogate"),
    ],
)
def test_a_bad_seed_is_refused(seed, message):
    with pytest.raises(nq.InputError, match=message):
        read_seed(seed)


def test_a_seed_picks_each_topic_about_as_often():
    picked = Counter(read_topic(None, seed) for seed in range(800))
    assert picked.keys() == TOPICS.keys()
    assert 70 < min(picked.values()) <= max(picked.values()) < 130
