"""One of each kind of object that the public API hands out."""

from functools import cache

import nyqwidget as nq

HUANG = "[[4, K/(s+2)], [(s+2)/(s+1), 4]]"


@cache
def samples():
    result = nq.analyze(HUANG, params={"K": 16}, gain=0.2)
    design = "1/(s(s-0.2))", "(a s + b)/(s + c)"
    region, start = nq.Sector(0.5, 0.2), {"a": 9, "b": 4, "c": 6}
    task = nq.exercise("1/s")
    made = {
        "nq": nq,
        "barman": nq.barman,
        "error": nq.InputError("cause"),
        "verdict": result.verdict,
        "response": nq.Response([1, 2, 3, 4], [4, 3, 2, 1], unit="Hz"),
        "result": result,
        "tracing": result.tracing,
        "loci": result.loci,
        "node": result.loci.nodes[0],
        "segment": result.loci.segments[0],
        "circuit": result.loci.circuits[0],
        "margins": result.margins,
        "crossing": result.margins.gain_crossovers[0],
        "step": result.step(),
        "disk_margin": result.disk_margin(),
        "modes": result.modes,
        "mode": result.modes[0],
        "stability_map": nq.stability_map("a/(s+b)", params={"a": (1, 2), "b": (1, 2)}),
        "theorem1": nq.barman.theorem1(result),
        "theorem3": nq.barman.theorem3(result),
        "theorem4": nq.barman.theorem4("1/(s-1)", "3"),
        "theorem_b": nq.barman.theorem_b(result),
        "node_graph": nq.barman.node_graph(result),
        "figure4": nq.barman.figure4("a"),
        "sector": region,
        "region": nq.Region(lambda omega: -1 - abs(omega)),
        "polak": nq.polak(*design, region=region, params=start),
        "tuned": nq.tune(*design, region=region, params=start),
        "explorer": nq.explore(HUANG, params={"K": (0, 50, 16)}),
        "exercise": task,
        "mark": task.check(P=1, C=1, stable=True)[0],
        "tuner": nq.explore_polak(*design, region=region, params=start),
    }
    for name in ("explorer", "exercise", "tuner"):
        made[name].close()
    return made
