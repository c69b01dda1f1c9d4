"""What inexact numbers were meant to say. docs/rounding.md tells users the same.

rule
    Why a pole is moved onto the boundary, or merged with another, and the notes that say so.
significance
    The test behind every decision here: is a quantity zero, real, or unclear?
uncertainty, noise, sensitivity
    How uncertain a model's numbers are, and how far that moves eigenvalues and closed-loop poles.
resolvent
    When a large closed loop can be spared the shake.
evidence
    What else the rule weighs: a conversion in the model's past, and the loop's gain near a pole.
candidates, multiplicities, laurent
    How many times a pole counts in a matrix of formulas, whose entries may share or cancel it.
"""
