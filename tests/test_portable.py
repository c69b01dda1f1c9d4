"""Results on other machines: printed through a narrow encoding, and sent between processes."""

import contextlib
import io
import pickle

import numpy as np
import pytest

import nyqwidget as nq
from nyqwidget import barman
from nyqwidget.command import main
from tests.loops import HUANG, counts

OMEGA = np.geomspace(0.01, 100, 200)
DATA = nq.Response(OMEGA, 2 / (1j * OMEGA + 1) ** 2, "Hz")
LOOPS = {
    "rational": lambda: nq.analyze(HUANG, params={"K": 16}),
    "stepped": lambda: nq.analyze(HUANG, params={"K": 16}, method="eigenvector"),
    "states": lambda: nq.analyze(([[1]], 1, 2, 0), "[[1, 0], [0, 1]]*(s+2)/(s+1)"),
    "inexact": lambda: nq.analyze("pi/s", [[np.sqrt(2)]]),
    "converted": lambda: nq.analyze("2/(1e-17 + 1.4142135623730951s + s^2)"),
    "sampled": lambda: nq.analyze("0.5/(z-1)"),
    "delayed": lambda: nq.analyze("exp(-s)/(s+1+0.5exp(-2s))"),
    "measured": lambda: nq.analyze(DATA, "(s+1)/s"),
}


def parabola(omega):
    return -0.1 - 0.01 * omega**2


def refusal():
    with pytest.raises(nq.InputError) as caught:
        nq.analyze("τ·Жé²/(1 + jω) − )")
    return caught.value


OTHERS = {
    "data": lambda: DATA,
    "error": refusal,
    "sector": lambda: nq.Sector(1, 0.5),
    "region": lambda: nq.Region(parabola),
    "polak": lambda: nq.polak("1/(s(s+1))", region=parabola),
    "tuning": lambda: nq.tune("1/(s+1)", "κ", params={"κ": -0.5}, region=nq.Sector(1, 0.1)),
    "theorem1": lambda: barman.theorem1(LOOPS["rational"]()),
    "theorem3": lambda: barman.theorem3(nq.analyze("9/(s+1)^3")),
    "theorem4": lambda: barman.theorem4("1/s^2", "1/(s+1)"),
    "theorem_b": lambda: barman.theorem_b(nq.analyze("9/(s+1)^3")),
    "failed theorem4": lambda: barman.theorem4("1/(s^2+1)^2", "1/(s+1)"),
    "node": lambda: nq.analyze("-0.5/(s+1)").loci.nodes[1],
    "graph": lambda: barman.node_graph(LOOPS["rational"]()),
    "figure4": lambda: barman.figure4("a"),
}


@contextlib.contextmanager
def output_in(encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="", write_through=True)
    with contextlib.redirect_stdout(stream):
        yield lambda: stream.buffer.getvalue().decode(encoding)


def assert_prints_anywhere(*things):
    for encoding in ("ascii", "cp1251", "cp1252"):
        with output_in(encoding) as printed:
            for thing in things:
                print(thing, [thing], f"{thing}")
        assert printed().count("\n") >= len(things)


@pytest.mark.parametrize("make", LOOPS.values(), ids=LOOPS)
def test_a_used_result_prints_and_pickles(make):
    result = make()
    used = result.margins, result.loci, result.tracing, result.stable_gains, *result.notes
    assert_prints_anywhere(result, *used, result.margins.gain_crossovers)
    copy = pickle.loads(pickle.dumps(result))
    assert (repr(copy), copy.margins, copy.stable_gains) == (repr(result), used[0], used[3])
    np.testing.assert_array_equal(copy.loci.values, result.loci.values)
    assert counts(copy.with_gain(-7)) == counts(result.with_gain(-7))


@pytest.mark.parametrize("make", OTHERS.values(), ids=OTHERS)
def test_every_other_result_prints_and_pickles(make):
    thing = make()
    assert_prints_anywhere(thing)
    copy = pickle.loads(pickle.dumps(thing))
    assert (type(copy), str(copy), vars(copy).keys()) == (
        type(thing),
        str(thing),
        vars(thing).keys(),
    )


def test_copies_still_work():
    error, sector, tuning = (
        pickle.loads(pickle.dumps(OTHERS[name]())) for name in ("error", "sector", "tuning")
    )
    assert (error.cause, error.position) == ("This ')' closes no bracket.", 17)
    assert sector.edge(np.array([2.0])) == -2.5
    assert (tuning.params, tuning.test.certified) == ({"κ": -0.5}, True)
    with pytest.raises(TypeError):
        tuning.params["κ"] = 0


@pytest.mark.parametrize(("encoding", "minus"), [("utf-8", "−"), ("cp1252", "-")])
def test_only_what_cannot_be_encoded_is_spelt_out(encoding, minus):
    with output_in(encoding) as printed:
        print(nq.analyze("9/(s+1)^3"), DATA, refusal(), sep="\n")
    verdict, _, data, _, excerpt, caret = printed().splitlines()
    assert verdict == f"unstable: P = 0, C = {minus}2, Z = P {minus} C = 2"
    assert "1×1" in data
    assert excerpt[caret.index("^")] == ")"


@pytest.mark.parametrize("encoding", ["ascii", "cp1251"])
def test_the_command_prints_anywhere(encoding, tmp_path):
    with output_in(encoding) as printed:
        main(["course", str(tmp_path / "élève"), "--copy-only"])
        with pytest.raises(SystemExit):
            main(["--help"])
    assert "eleve" in printed()
    assert "Voila" in printed()
