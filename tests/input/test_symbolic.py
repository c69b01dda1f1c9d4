"""SymPy's objects."""

import numpy as np
import pytest
import sympy as sp
from sympy.physics import control as sc

import nyqwidget as nq
from nyqwidget.input.build import build_loop
from nyqwidget.input.describe import as_html, as_text
from nyqwidget.input.objects import parameters_of
from tests.loops import counts

s, z, p, K = sp.symbols("s z p K")
POINT = 0.3 + 0.7j
G, H = sc.TransferFunction(K, p - 1, p), sc.TransferFunction(-p - 3, p + 0.5, p)
g, h = 2 / (POINT - 1), -(POINT + 3) / (POINT + 0.5)
A, B = (
    sc.TransferFunctionMatrix([[G, G * H], [G * G, G]]),
    sc.TransferFunctionMatrix([[H, G], [H, H]]),
)
a, b = np.array([[g, g * h], [g * g, g]]), np.array([[h, g], [h, h]])
M, N = sp.Matrix([[1 / s, 2], [0, K]]), sp.Matrix([[1, 0], [1 / (s + 1), 3]])
m, n = np.array([[1 / POINT, 2], [0, 2]]), np.array([[1, 0], [1 / (POINT + 1), 3]])


def states(*parts):
    return sc.StateSpace(*map(sp.Matrix, parts))


X, x = states([1], [K], [1], [0]), g
U, u = states([-1], [[1, 2]], [3, 1], sp.eye(2)), np.outer([3, 1], [1, 2]) / (POINT + 1) + np.eye(2)
V, v = states([-K], [[1, 0]], [1, 5], sp.zeros(2)), np.outer([1, 5], [1, 0]) / (POINT + 2)
inv, eye = np.linalg.inv, np.eye(2)


def value(model, **params):
    return build_loop([model], params).evaluate(np.array([POINT]))[0]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (G, g),
        (G * H * H, g * h * h),
        (G - H + G * H, g - h + g * h),
        (sc.Feedback(G, H), g / (1 + g * h)),
        (sc.Feedback(G * H, H * (H + G), 1), g * h / (1 - g * h * h * (h + g))),
        (sc.Series(sc.Feedback(H, G), G), g * h / (1 + g * h)),
        (sc.PIDController(K, 3, 4, 5, p), 2 + 3 / POINT + 4 * POINT / (5 * POINT + 1)),
        (A, a),
        (A * B, a @ b),
        (sc.MIMOSeries(A, B), b @ a),
        (sc.MIMOParallel(A, B * A), a + b @ a),
        (sc.MIMOFeedback(A, B), inv(eye + a @ b) @ a),
        (sc.MIMOFeedback(A, B, 1), inv(eye - a @ b) @ a),
        (X, x),
        (sc.Series(X, H, X), x * h * x),
        (sc.Parallel(X, H, X), x + h + x),
        (sc.Feedback(X, H), x / (1 + x * h)),
        (sc.Feedback(H, X, 1), h / (1 - x * h)),
        (sc.MIMOSeries(U, V, V), v @ v @ u),
        (sc.MIMOParallel(U, V), u + v),
        (sc.MIMOFeedback(U, V), inv(eye + u @ v) @ u),
        ((sp.Matrix([1]), [[K]], 1, 0), x),
        (M, m),
        (sp.SparseMatrix(M), m),
        (M.tolist(), m),
        (np.array(M), m),
        ([["1/s", 2], [0.0, K]], m),
        (sp.MatMul(-K, M, N), -2 * m @ n),
        (sp.MatAdd(M, sp.MatMul(N, sp.Identity(2))), m + n),
        (sp.Inverse(N.as_immutable()), inv(n)),
        (sp.Transpose(M.as_immutable()), m.T),
        (sp.Array(M), m),
        (sp.Array([1 / s]), 1 / POINT),
        (-(sp.Rational(2, 3) ** K) / (-s - 1) ** 3 / s, 4 / 9 / (POINT + 1) ** 3 / POINT),
        (sp.Mul(-1, s - K, 1 / (s + 1), evaluate=False), (2 - POINT) / (POINT + 1)),
        (sp.E * sp.exp(-sp.pi * s / 2) / s, np.e * np.exp(-np.pi * POINT / 2) / POINT),
        (sp.log(2) / (sp.sqrt(K) * s - sp.cos(3)), np.log(2) / (2**0.5 * POINT - np.cos(3))),
        (1 / sp.Symbol("S"), 1 / POINT),
    ],
    ids=lambda x: type(x).__name__,
)
def test_sympy_objects_keep_their_meaning(model, expected):
    np.testing.assert_allclose(value(model, K=2), np.atleast_2d(expected), rtol=1e-12)
    assert as_html("G", model, "s")
    if text := as_text(model, "s"):  # what the editor shows
        np.testing.assert_allclose(value(text, K=2), np.atleast_2d(expected), rtol=1e-12)


def test_a_transfer_function_names_its_own_variable():
    model = sc.TransferFunction(10, (p + 1) ** 3, p)
    assert parameters_of([model]) == []
    assert nq.analyze(model).closed_loop_unstable == 2
    assert nq.analyze(sc.TransferFunction(2, z - 0.5, z), dt=0.1).closed_loop_unstable == 1
    assert value(sc.TransferFunction(s + z, p, p), s=1, z=2) == pytest.approx(3 / POINT)
    assert nq.analyze("1/s^2", sp.Poly(p + 1, p)).stable
    with pytest.raises(nq.InputError, match="looks like the variable"):
        parameters_of([10 / (p + 1) ** 3])


def test_a_discrete_time_class_brings_its_sample_time():
    stand_in = type("DiscreteTransferFunction", (sc.TransferFunction,), {"sampling_time": 0.1})
    discrete = getattr(sc, "DiscreteTransferFunction", None)  # from SymPy 1.15
    model = discrete(2, p - 0.5, p, 0.1) if discrete else stand_in(2, p - 0.5, p)
    result = nq.analyze(model)
    assert (result.dt, result.closed_loop_unstable) == (0.1, 1)
    with pytest.raises(nq.InputError, match="sample times differ"):
        nq.analyze(model, dt=0.2)


@pytest.mark.parametrize(
    "name",
    ["K_{p}", r"\omega_n", "k'", "a b", "E", "e", "I", "pi", "π", "S", "Z", "exp", "Ts", "nan"],
)
def test_a_symbol_of_any_name_is_a_parameter(name):
    symbol = sp.Symbol(name)
    model = symbol**2 * sp.pi * sp.E / (s + 1)
    assert parameters_of([model]) == [name]
    found = build_loop([model], {symbol: sp.sqrt(3)}).evaluate(np.array([0.0]))
    assert found.item() == pytest.approx(3 * np.pi * np.e)


def test_the_explorer_takes_symbols_and_sympy_numbers():
    explorer = nq.explore(K / (s + 1) ** 3, params={K: (0, 4 * sp.pi, sp.Integer(10))})
    assert (explorer.params, explorer.result.verdict) == ({"K": 10}, "unstable")
    explorer.params = {K: sp.Rational(1, 2)}
    assert explorer.result.stable
    explorer.close()


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (sp.Float(0.1), "0.1"),
        (sp.Float("0.1", 3), "0.1"),
        (sp.Float("0.1", 40), "0.1"),
        (sp.Float(0.1 + 0.2), "0.30000000000000004"),
        (sp.Float("1.00000000000000000001"), "1.00000000000000000001"),
        (sp.Float(-2.5e-30), "-2.5e-30"),
    ],
)
def test_a_float_keeps_its_digits(number, text):
    assert as_text(number, "s") == text


def test_hidden_modes_count_or_are_noted():
    hidden = states([[K, 0], [0, -1]], [0, 1], [[0, 1]], [0])
    assert counts(nq.analyze(hidden, params={K: 1})) == ("unstable", 1, 0, 1)
    assert counts(nq.analyze(hidden.subs(K, 1))) == ("unstable", 1, 0, 1)
    assert nq.analyze(hidden, params={K: -1}).notes == ()
    cancelling = sc.Feedback(sc.TransferFunction(p - 1, p + 2, p), G)
    assert "cancel" in nq.analyze(cancelling, params={K: 1}).notes[0]
    assert nq.analyze(sc.Feedback(G), params={K: 3}).notes == ()


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (sp.Function("G")(s), "'G'"),
        (sp.Function("exp")(s), "'exp'"),
        (sp.tanh(s) / s, "'tanh'"),
        (sp.Piecewise((1, K > 0), (2, True)), "Piecewise"),
        (1 / (s + sp.I), "complex"),
        (sp.sqrt(-2) / s, "complex"),
        (sp.oo / s, "infinity"),
        (sp.nan, "NaN"),
        (sp.zoo * s, "infinity"),
        (sp.sqrt(s), "rational"),
        (1 / (s + z), "mixed"),
        (sp.Integer(10) ** 5000 / s, "limit"),
        (sp.Rational(10**5000 + 1, 10**5000) / s, "limit"),
        (sp.Float("1e-999999") / s, "limit"),
        (sp.Eq(s, 1), "not a linear model"),
        (sp.MatrixSymbol("A", 2, 2), "no entries"),
        (sp.Array([[[s]]]), "dimensions"),
        (sp.Matrix([]), "empty"),
        (sp.Inverse(sp.ImmutableMatrix([[s, s], [s, s]])), "cannot work"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_what_is_no_loop_is_refused(model, cause):
    with pytest.raises(nq.InputError, match=cause):
        nq.analyze(model)
