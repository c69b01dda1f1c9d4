"""Loops made from a seed and a topic, each with a solution worked from closed forms.

Nothing here traces a curve, so a solution and the marking of an exercise check each other.

- `topics.py` lists the topics, and makes a `problem.py` from the throws of `dice.py`.
- `pairs.py` has the topics that hide two eigenvalues in a full matrix, by `mixing.py`. Those that
  go further are `gains.py`, `circuits.py` and `robustness.py`.
- `scalar.py` is one eigenvalue, on the fractions of `polynomials.py`, and `shapes.py` draws them.
  `crossings.py` finds where its locus meets the real axis, and `clarity.py` whether a student could
  count that.
- `working.py` writes the steps of a solution, and `writing.py` its numbers.

A released seed keeps its loop. So never change the lists that are drawn from, the order of the
throws or the limits that turn a draw down: add a topic instead.
"""
