"""Polynomials with integer coefficients.

A polynomial is a tuple, lowest power first, whose last item is not 0: (−2, 0, 1) is x² − 2, and
the zero polynomial is (). It is *primitive* if its coefficients are coprime and the last positive.

Python's long integers are far quicker than its loops. So `gcd` and `determinant` evaluate each
polynomial at a large power of two, work on those integers, and read the coefficients of the answer
from its digits. This is Kronecker's substitution.

References
----------
B. W. Char, K. O. Geddes and G. H. Gonnet, "GCDHEU: Heuristic polynomial GCD algorithm based on
integer GCD computation", Journal of Symbolic Computation, 1989.
E. H. Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian elimination",
Mathematics of Computation, 1968.
"""

import math
from collections.abc import Iterable
from functools import reduce
from itertools import zip_longest
from typing import TypeAlias

Poly: TypeAlias = tuple[int, ...]
ONE: Poly = (1,)
GCD_SPARE_BITS = 16  # room for a factor that the two values share by chance; too few cost a retry


def trim(coefficients: Iterable[int]) -> Poly:
    """Drop the zeros at the high end."""
    kept = list(coefficients)
    while kept and not kept[-1]:
        kept.pop()
    return tuple(kept)


def add(a: Poly, b: Poly) -> Poly:
    return trim([x + y for x, y in zip_longest(a, b, fillvalue=0)])


def scale(a: Poly, factor: int) -> Poly:
    if factor == 1:
        return a
    return tuple([x * factor for x in a]) if factor else ()


def multiply(a: Poly, b: Poly) -> Poly:
    if len(a) > len(b):
        a, b = b, a
    if len(a) <= 1:
        return scale(b, a[0]) if a else ()
    product = [0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        if x:
            for j, y in enumerate(b, i):
                product[j] += x * y
    return tuple(product)


def power(a: Poly, exponent: int) -> Poly:
    return reduce(multiply, [a] * exponent) if exponent else ONE


def quotient(a: Poly, b: Poly) -> Poly | None:
    """Return a / b, or None unless it is an integer polynomial."""
    if b == ONE or not a:
        return a
    rest = list(a)
    result = [0] * (len(a) - len(b) + 1)
    for i in reversed(range(len(result))):
        result[i], remainder = divmod(rest[i + len(b) - 1], b[-1])
        if remainder:
            return None
        for j, y in enumerate(b, i):
            rest[j] -= result[i] * y
    return None if any(rest) else tuple(result)


def divide(a: Poly, b: Poly) -> Poly:
    """Divide by a primitive polynomial known to be a factor."""
    result = quotient(a, b)
    assert result is not None, "not a factor"
    return result


def primitive(a: Poly) -> Poly:
    """Scale to coprime coefficients with a positive leading one."""
    if not a:
        return a
    content = math.gcd(*a) if a[-1] > 0 else -math.gcd(*a)
    return a if content == 1 else tuple([x // content for x in a])


def derivative(a: Poly) -> Poly:
    return tuple([i * x for i, x in enumerate(a)][1:])


def shift(a: Poly, offset: int) -> Poly:
    """Return a(x + offset)."""
    result = list(a)
    for start in range(len(a) - 1):
        for i in range(len(a) - 2, start - 1, -1):
            result[i] += offset * result[i + 1]
    return tuple(result)


def height(a: Poly) -> int:
    """Return the bit length of the largest coefficient."""
    return max(map(int.bit_length, a), default=0)


def pack(a: Poly, bits: int) -> int:
    """Evaluate at 2**bits, so that integer arithmetic does polynomial arithmetic (Kronecker)."""
    value = 0
    for x in reversed(a):
        value = (value << bits) + x
    return value


def unpack(value: int, bits: int) -> Poly:
    """Undo `pack`, for coefficients below 2**(bits - 1)."""
    half, mask = 1 << (bits - 1), (1 << bits) - 1
    coefficients = []
    while value:
        coefficients.append(((value + half) & mask) - half)
        value = (value - coefficients[-1]) >> bits
    return tuple(coefficients)


def gcd(a: Poly, b: Poly) -> Poly:
    """Return the primitive greatest common divisor.

    The gcd of the two values is unpacked into a guess, which is right if it divides both.
    """
    if len(a) == 1 or len(b) == 1:
        return ONE
    a, b = primitive(a), primitive(b)
    if not a or not b or a == b:
        return a or b
    bits = min(height(a), height(b)) + GCD_SPARE_BITS
    while True:
        guess = primitive(unpack(math.gcd(pack(a, bits), pack(b, bits)), bits))
        if guess == ONE or (quotient(a, guess) is not None and quotient(b, guess) is not None):
            return guess
        bits *= 2


def lcm(a: Poly, b: Poly) -> Poly:
    return multiply(a, divide(b, gcd(a, b)))


def square_free(a: Poly) -> list[tuple[Poly, int]]:
    """Split into coprime factors without repeated roots, each with its multiplicity.

    gcd(a, a′) has each root once less than `a` has, so each pass peels off one multiplicity.
    """
    repeated = gcd(a, derivative(a))
    distinct = divide(primitive(a), repeated)
    factors, multiplicity = [], 1
    while len(distinct) > 1:
        higher = gcd(distinct, repeated)
        if len(higher) < len(distinct):
            factors.append((divide(distinct, higher), multiplicity))
        distinct, repeated, multiplicity = higher, divide(repeated, higher), multiplicity + 1
    return factors


def determinant(rows: list[list[Poly]]) -> Poly:
    """Return the determinant of a polynomial matrix, by Bareiss's elimination."""
    if len(rows) == 1:
        return rows[0][0]
    # No coefficient of a minor exceeds the product of the rows' sums of absolute values.
    bits = 2 + sum(sum([abs(x) for entry in row for x in entry]).bit_length() for row in rows)
    matrix = [[pack(entry, bits) for entry in row] for row in rows]
    sign = previous = 1
    while len(matrix) > 1:
        index = next((i for i, row in enumerate(matrix) if row[0]), None)
        if index is None:
            return ()
        pivot, *pivot_row = matrix.pop(index)
        matrix = [
            [(pivot * x - row[0] * y) // previous for x, y in zip(row[1:], pivot_row, strict=True)]
            for row in matrix
        ]
        sign, previous = sign * (-1) ** index, pivot
    return unpack(sign * matrix[0][0], bits)
