"""Read a worked solution as a student would, and check each number in it by other means.

Nothing of nyqwidget's is used: Python evaluates the formulas, the poles are counted by the rank of
Laurent coefficients, the closed-loop poles are roots, and a delay becomes its Padé approximant.
"""

import math
import re
from typing import NamedTuple

import numpy as np
import pytest

approx = pytest.approx

PLAIN = {"−": "-", "·": "*", "²": "^2", "³": "^3", "ω": "w", "π": "pi", "±": ""}
NAMES = {"exp": np.exp, "sin": np.sin, "cos": np.cos, "arctan": np.arctan, "sqrt": np.sqrt}
NUMBER = r"−?[\d.]+(?:/\d+)?"
STATED = rf"(?:[=≈] ±?√?{NUMBER} ?)+"  # such as "= 4/3 ≈ 1.33"
ROUNDED = 6e-3  # three digits
POINTS = (0.37 + 0.81j, -0.29 + 2.3j, 1.7 - 0.6j)
RING = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)


def formula(text):
    """Return a function of the formula's letters, by name."""
    text = text.translate(str.maketrans(PLAIN)).replace("^", "**")
    text = re.sub(r"√([\d.]+)", r"sqrt(\1)", text).replace("√", "sqrt")
    text = re.sub(r"(sin|cos|arctan) w", r"\1(w)", text)
    text = re.sub(r"(?<=[\d)])(?=[a-z(])|(?<=\b[szj])(?=[(w])", "*", text)
    code = compile(text.replace("[[", "array([[").replace("]]", "]])"), "formula", "eval")
    return lambda **at: eval(code, {**NAMES, "array": np.array, "pi": np.pi, "j": 1j}, at)


def of_point(text):
    read = formula(text)
    return lambda x, **more: read(s=x, z=x, **more)


def number(text):
    """Return the first of the values in "= 4/3 ≈ 1.33", which must agree."""
    values = [formula(x.strip(" ."))() for x in re.split("[=≈]", text) if x.strip()]
    assert values == approx([values[0]] * len(values), rel=ROUNDED), text
    return values[0]


def find(pattern, text):
    found = re.search(pattern, text)
    assert found, (pattern, text)
    return found[1] if len(found.groups()) == 1 else found.groups()


class Answer(NamedTuple):
    P: int
    C: int
    stable: bool


def answer_in(text):
    P, C, Z, word = find(
        r"Z = P − C = (\d) − \(?(−?\d)\)? = (\d) unstable poles?: it is (\w+)", text
    )
    assert int(P) - number(C) == int(Z)
    assert word == ("unstable" if int(Z) else "stable")
    assert find(r"So P = (\d)", text) == P
    added = find(r"Verdict.*?C = ([^.]*)\.", text)
    assert number(added) == number(C)
    return Answer(int(P), number(C), word == "stable")


def setting_in(text):
    """Return where the solution says to put the slider."""
    return float(find(r"to ([\d.]+), say", text))


class Loop:
    def __init__(self, settings):
        self.is_sampled, text = "dt" in settings, settings["plant"]
        self.plant = of_point(text)
        self.controller = formula(settings.get("controller", "1"))
        places = {float(x) for x in re.findall(r"[sz] ?[-+] ?([\d.]+)", text)}
        places |= {1j * math.sqrt(int(x)) for x in re.findall(r"s\^2\+(\d)", text)}
        degrees = {x: self.degree(x) for x in {0, *places, *(-x for x in places)}}
        self.poles = [x for x, degree in degrees.items() for _ in range(degree)]
        self.P = sum(self.beyond(x) >= 0 for x in self.poles)

    def beyond(self, x):
        return abs(x) - 1 if self.is_sampled else x.real

    def point(self, omega):
        return np.exp(1j * omega) if self.is_sampled else 1j * omega

    def laurent(self, pole, power, radius=0.03):
        return np.mean([self.plant(pole + radius * x) * (radius * x) ** power for x in RING], 0)

    def degree(self, pole):
        terms = [self.laurent(pole, power) for power in range(1, 6)]
        hankel = np.block([[terms[i + j] for j in range(3)] for i in range(3)])
        return np.linalg.matrix_rank(hankel, 1e-7)

    def at(self, x, gain=1, d=0):
        return gain * np.dot(self.plant(x), self.controller(d=d))

    def characteristic(self, x, **settings):
        matrix = self.at(x, **settings)
        return np.linalg.det(np.eye(len(matrix)) + matrix) * np.prod(x - np.array(self.poles))

    def closed_loop_poles(self, **settings):
        """The polynomial is fitted to its values on a circle. For a loop without a delay."""
        values = [self.characteristic(2.7 * x, **settings) for x in RING]
        return np.roots(np.polyfit(2.7 * RING, values, len(self.poles)))

    def unstable(self, **settings):
        return sum(self.beyond(x) > 0 for x in self.closed_loop_poles(**settings))

    def nearest(self, value, x, **settings):
        return min(np.linalg.eigvals(self.at(x, **settings)), key=lambda y: abs(y - value))


def check(settings, text):
    """Check the solution of the loop that has these settings, and return its answer."""
    loop, answer = Loop(settings), answer_in(text)
    assert answer.P == loop.P
    _check_poles(loop, text)
    named = {name: of_point(x) for name, x in re.findall(r"• (λ.) = (.*)", text)}
    counts = [_check_crossing(loop, named, *x) for x in re.findall(CROSSING, text)]
    if "controller" in settings:
        _check_robustness(loop, text)
    elif "Circuits." in text:
        _check_circuit(loop, text)
    else:
        counts += _check_pair(loop, text)
    assert sum(counts) == answer.C
    if "gain" in settings:
        _check_gains(loop, text)
    if "controller" not in settings:
        unstable = _check_factors(loop, text, setting_in(text) if "gain" in settings else 1)
        assert unstable == (0 if "gain" in settings else answer.P - answer.C)
    if "exp" not in settings["plant"]:
        assert loop.unstable() == answer.P - answer.C
    return answer


def check_numbering(text, loci):
    """The solution's λ₁ and λ₂ must be the picture's."""
    start = np.searchsorted(loci.omega, 0, "right")
    stated = [of_point(x)(loci.s[start]) for x in re.findall(r"• λ. = (.*)", text)]
    assert stated == approx(list(loci.values[start]), rel=1e-4)


def _check_poles(loop, text):
    paragraph = find(r"(?s)Open-loop poles\.(.*?)So P", text)
    if not loop.P:
        listed = re.findall(NUMBER, find(r"only at . = (.*), in", paragraph))
        assert set(map(number, listed)) == set(loop.poles)
        return
    counts = re.findall(rf"[sz] = (±?{NUMBER}j?) .*counts? (\d)", paragraph)
    for place, count in counts:
        assert loop.poles.count(number(place)) * (1 + ("±" in place)) == int(count)
    assert sum(int(count) for _, count in counts) == loop.P
    for place, matrix in re.findall(rf"= ({NUMBER}) has the residue (\[\[.*\]\])", paragraph):
        assert formula(matrix)() == approx(loop.laurent(number(place), 1), abs=1e-7)
    for place in re.findall(rf"= ({NUMBER}) .*no locus shows it", paragraph):
        assert max(abs(np.linalg.eigvals(loop.plant(number(place) + 1e-4)))) < 1e3


CROSSING = rf"• At (.*?), (λ.?) ({STATED}), going (down|up)( both times)?\.(?:.*counts (.*)\.)?"


def _frequency(loop, where):
    named = {"z = 1": 0, "z = −1": np.pi, "ω = ∞": np.inf}
    if where in named:
        return named[where]
    omega = number(find(STATED.join("()"), where))
    if "cos" in where:
        exact = np.arccos(number(find(r"cos ω (.*)\)", where)))
        assert omega == approx(exact, rel=ROUNDED)
    return omega


def _check_crossing(loop, named, where, name, value, way, twice, count):
    omega, value = _frequency(loop, where), number(value)
    assert bool(twice) == ("±" in where)
    reach = max(ROUNDED * omega, 1e-5)
    ends = (1e5, -1e5) if omega == np.inf else (omega - reach, omega + reach)
    locus = named.get(name, lambda x: loop.nearest(value, x))
    before, after = (locus(loop.point(x)) for x in ends)
    sign = 1 if way == "down" else -1
    assert sign * before.imag > 0 > sign * after.imag, where
    share = before.imag / (before.imag - after.imag)
    assert (before + share * (after - before)).real == approx(value, rel=ROUNDED + 2e-3), where
    assert number(count or "0") == sign * (1 + bool(twice)) * (value < -1)
    return number(count or "0")


def _omegas(loop):
    return (
        np.linspace(0.001, np.pi - 0.001, 997) if loop.is_sampled else np.geomspace(0.01, 300, 997)
    )


def _check_sign(loop, locus, paragraph):
    """Return how often the locus is real between the ends of the half for ω > 0."""
    values = locus(loop.point(_omegas(loop)))
    signs = np.sign(formula(find(r"the sign of (.*?ω)\. ", paragraph))(w=_omegas(loop)))
    assert (np.sign(values.imag) == signs).all()
    return np.count_nonzero(np.diff(signs))


def _check_pair(loop, text):
    """Return what the arcs count."""
    loci = [of_point(x) for x in re.findall(r"• λ. = (.*)", text)]
    vectors = [np.array(formula(x)()) for x in re.findall(r"v. = (\(.*?\))", text)]
    shown = find(r"G\(.\) = (.*?\]\])\. ", text)
    for x in POINTS:
        assert of_point(shown)(x) == approx(loop.plant(x))
        inner = np.linalg.solve(np.transpose(vectors), loop.plant(x) @ np.transpose(vectors))
        assert [inner[0, 0], inner[1, 1], inner[1, 0]] == approx([loci[0](x), loci[1](x), 0])
        assert (abs(inner[0, 1]) > 1e-9) == ("triangular" in text)
    scale = int(find(r"first matrix (?:multiplies v₁ by (\d)|keeps)", text) or 1)
    for i, matrix in enumerate(re.findall(r"\[\[.*?\]\]", shown)[:2]):
        assert (formula(matrix)() @ vectors[i] == scale * vectors[i]).all()
        assert not (formula(matrix)() @ vectors[1 - i]).any()
    counts = []
    for locus, paragraph in zip(loci, re.findall(r"The locus of .*(?:\n.+)*", text), strict=True):
        if "lags by" in paragraph:
            _check_spiral(locus, paragraph)
        else:
            changes = _check_sign(loop, locus, paragraph)
            assert changes == paragraph.count("both times") + paragraph.count("each of")
            assert ("the origin" in paragraph) == (not loop.is_sampled and abs(locus(1e9j)) < 1e-6)
        counts += [_check_arc(loop, locus, x) for x in re.findall(r".*arc of.*", paragraph)]
    return counts


def _check_spiral(locus, paragraph):
    size, lag = map(formula, find(r"the size (.*) and lags by (.*) radians", paragraph))
    omegas = np.linspace(0.001, 200, 20001)
    values = locus(1j * omegas)
    assert np.allclose(size(w=omegas) * np.exp(-1j * lag(w=omegas)), values)
    crossed = values[1:][np.diff(np.sign(values.imag)) != 0]
    assert np.count_nonzero(crossed.real < -1) == paragraph.count("both times. That is left")


def _check_arc(loop, locus, line):
    is_pair = "each of" in line
    pole = number(find(r"±(\dj)", line)) if is_pair else int(loop.is_sampled)
    angles = np.linspace(-np.pi / 2, -3 * np.pi / 2, 400)
    step = 1e-4 * np.exp(1j * angles)
    values = locus(np.exp(step) if loop.is_sampled else pole + step)
    swept = np.degrees(np.unwrap(np.angle(values)))
    assert swept[-1] - swept[0] == approx(int(find(r"arc of (\d+)°", line)), abs=1)
    if not is_pair:
        leading, size = find(rf"about (c\S*(?: − 1\))?) with c ({STATED})\. ", line)
        near = pole + 1e-7
        assert of_point(leading)(near, c=number(size)) == approx(locus(near), rel=ROUNDED)
    falls = -np.diff(np.sign(values.imag))[values.real[1:] < -1].sum() / 2 * (1 + is_pair)
    assert falls == (0 if "does not reach" in line else number(find(r"counts (.*)\.", line)))
    return falls


def _check_circuit(loop, text):
    g, size = of_point(find(r"g\(s\) = (.*?)\. The", text)), len(loop.plant(1j))
    assert f"λ{'²³'[size - 2]} = " in text
    for x in POINTS:
        assert of_point(find(r"G\(s\) = (.*?\]\])", text))(x) == approx(loop.plant(x))
        assert np.linalg.eigvals(loop.plant(x)) ** size == approx([g(x)] * size)
        assert of_point(find(r"det\(I \+ G\) = (.*?),", text))(x, g=g(x)) == approx(
            np.linalg.det(np.eye(size) + loop.plant(x))
        )
    angle = np.degrees(np.unwrap(np.angle(g(1j * np.sinh(np.linspace(-15, 15, 3001))))))
    poles, zeros = map(int, find(r"g has (\d) poles? and (\d) zero", text))
    whole, each = map(number, find(r"changes by (.*?)°, .* by (.*?)°", text))
    assert whole == approx(angle[-1] - angle[0], abs=0.1)
    assert (whole, each * size, poles) == (360 * (poles - zeros), whole, loop.P)
    assert math.gcd(poles - zeros, size) == 1, "there is more than one circuit"
    places = re.findall(rf"g ({STATED})at (ω = ∞|ω {STATED})", text)
    assert len(places) == 2 + _check_sign(loop, g, text)
    roots = 0
    for value, where in places:
        value, omega = number(value), min(_frequency(loop, where), 1e9)
        assert g(1j * omega) == approx(value, rel=0.02)
        roots += 1 if size == 3 else 2 * (value > 0)
    assert roots == len(re.findall(CROSSING, text))


def _pade_roots(a, k, delay, order=12):
    """Return the roots of s + a + k·exp(−delay·s)."""
    terms = [math.comb(order, i) / math.perm(2 * order, i) * delay**i for i in range(order, -1, -1)]
    above = [x * (-1) ** (order - i) for i, x in enumerate(terms)]
    return np.roots(np.polyadd(np.polymul([1, a], terms), k * np.array(above)))


def _delayed_roots(line):
    factor = of_point(line.split(":")[0])
    delay = number(find(r"exp\(−([\d.]*)s", line) or "1")
    a = factor(500 / delay) - 500 / delay
    k = factor(0) - a
    assert number(find(r"would be (.*?)\. ", line)) == approx(-a - k)
    needed, size = find(r"needs \|(.*?)\| = ([\d.]+)", line)
    assert (formula(needed)(w=2), number(size)) == approx((2j + a, k))
    if "no delay moves" in line:
        assert k <= abs(a) + 1e-9
    else:
        omega, first, period, here = map(number, re.findall(rf"[ωτ] ({STATED})", line))
        assert (abs(1j * omega + a), omega * period) == approx((k, 2 * np.pi), rel=2 * ROUNDED)
        counts = [sum(_pade_roots(a, k, x * first).real > 0) for x in (0.99, 1.01)]
        assert (counts, here) == ([0, 2], delay)
    return factor, _pade_roots(a, k, delay)


def _check_factors(loop, text, gain):
    """Return the number of unstable roots of the factors, which must make up det(I + L)."""
    factors, total = [], 0
    for line in re.findall(r"• (.*)", text[text.rindex("Check") :]):
        if "exp" in line:
            factor, roots = _delayed_roots(line)
        else:
            written, listed = find(r"(.*) vanishes at (.*?)(?:, of modulus.*)?:", line)
            factor, degree = (
                of_point(written),
                1 + ("²" in written or "³" in written) + ("³" in written),
            )
            roots = np.roots(np.polyfit(RING, factor(RING), degree))
            stated = [number(x.replace(" ± ", " + ")) for x in re.split(", | and ", listed)]
            stated += [x.conjugate() for x in stated if x.imag]
            assert len(stated) == degree
            for these, those in ((stated, roots), (roots, stated)):
                assert all(min(abs(x - y) for y in those) <= ROUNDED * abs(x) + 1e-4 for x in these)
            if "modulus" in line:
                assert number(find(r"modulus (.*):", line)) == approx(abs(roots[0]), rel=ROUNDED)
        unstable = sum(loop.beyond(x) > 0 for x in roots)
        assert find(r": (\w+) (?:in|outside) the", line) == str(unstable or "none")
        factors.append(factor)
        total += unstable
    ratios = [loop.characteristic(x, gain=gain) / math.prod(f(x) for f in factors) for x in POINTS]
    assert ratios == approx([ratios[0]] * len(POINTS))
    assert int(find(r"That makes Z = (\d)", text)) == total
    return total


def _check_gains(loop, text):
    passes = re.findall(rf"crossing at ({NUMBER}) passes at k ({STATED})", text)
    ends = [0, *(number(gain) for _, gain in passes), 1e3]
    assert [-1 / number(place) for place, _ in passes] == approx(ends[1:-1])
    rows = re.findall(r"• (.*k.*): C = (.*), Z = (\d)", text)
    for (span, C, Z), low, high in zip(rows, ends[:-1], ends[1:], strict=True):
        assert [number(x) for x in re.findall(NUMBER, span)] == [low, high][: 1 + (high < 1e3)]
        for gain in (1.001 * low + 1e-4, (low + high) / 2, 0.999 * high):
            assert loop.unstable(gain=gain) == int(Z) == loop.P - number(C)
    assert [find(r"is stable for (.*?)\. Set", text)] == [x[0] for x in rows if x[2] == "0"]


def _check_robustness(loop, text):
    lag, matrix, gains = find(r"G\(s\) = M/(.*?) with M = (.*?\]\]), and K = (.*?\]\])", text)
    matrix, p = formula(matrix)(), of_point(lag)(0)
    assert matrix / (1j + p) @ formula(gains)(d=0.3) == approx(loop.at(1j, d=0.3))
    at_start, at_any = re.findall(r"the trace ([^,.]*) and the determinant (.*?)[,.] ", text)
    for formulas, d in ((at_start, 0), (at_any, 0.3), (at_any, 0.8)):
        product = matrix @ loop.controller(d=d)
        assert [formula(x)(d=d) for x in formulas] == approx(
            [product.trace(), np.linalg.det(product)]
        )
    centre, offset = (formula(x)() for x in find(r"so μ = (.*) ± (.*)\.", text))
    for mu in (centre + offset, centre - offset):
        assert min(abs(np.linalg.eigvals(matrix) - mu)) < 1e-9
        crossing = formula(find(r"once more, at λ = (.*?)\. ", text).replace("Re μ", "x"))
        assert crossing(x=mu.real) in [
            approx(number(x[2]), rel=ROUNDED) for x in re.findall(CROSSING, text)
        ]
    assert number(find(r"at Re μ = (.*?)\. ", text)) == -p

    least = 0 if "every positive k" in text else number(find(rf"k₀ ({STATED})", text))
    assert not any(loop.unstable(gain=x) for x in (1.01 * least + 1e-3, 3, 100))
    assert not least or loop.unstable(gain=0.99 * least)

    low, high = 0, next(x for x in np.linspace(0, 1, 41) if loop.unstable(d=x))
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (low, middle) if loop.unstable(d=middle) else (middle, high)
    stated = [number(x) for x in re.findall(rf"(?:happens|vanish,) at d ({STATED})", text)]
    assert stated == approx([low, low], rel=ROUNDED)
    assert low - 0.0101 < setting_in(text) < low - 1e-6
    C, Z = map(number, find(r"Just beyond, C = (.*?) and Z = (\d)", text))
    assert loop.unstable(d=high + 1e-4) == Z == loop.P - C
    omega = abs(max(loop.closed_loop_poles(d=low), key=lambda x: x.real).imag)
    assert number(find(rf"pass(?:es)? −1,? at ω ({STATED})", text)) == approx(omega, ROUNDED, 1e-3)
    assert find(r"the (\w+) coefficient", text) == ("middle" if Z == 2 else "last")
    closed = of_point(find(r"det\(I \+ G·K\), is (.*?)\. It", text))
    assert [closed(x, d=0.3) for x in POINTS] == approx(
        [loop.characteristic(x, d=0.3) for x in POINTS]
    )

    plant = loop.plant(1j * omega)
    largest = np.linalg.norm(np.linalg.solve(np.eye(2) + plant, plant), 2)
    stated = [number(x) for x in re.findall(rf"σ ({STATED})", text)]
    assert stated == approx([largest, 1 / largest], rel=ROUNDED)
    assert 1 / largest <= high
