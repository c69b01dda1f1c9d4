"""Exact algebra on polynomials with integer coefficients.

- `polynomial.py`: arithmetic, greatest common divisors, square-free factors and determinants.
- `rational.py`: quotients of polynomials, in lowest terms.
- `entry.py`: sums of those times exp(−τx), as the entries of a matrix, within limits on size.
- `numbers.py`: floats as the fractions that were meant.
- `roots.py`: the roots of a polynomial, to nearly the last digit.
- `radicals.py`: its first estimates for a cubic or a quartic.
- `hurwitz.py`: whether they all lie in the left half-plane, or in the unit disc.
- `mcmillan.py`: the poles of a rational matrix, with their multiplicities.
"""
