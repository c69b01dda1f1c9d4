"""Time two things in turn, so that both meet the same state of the machine."""

import statistics
import time


def interleaved(make_model, ours, theirs, rounds):
    """Return the median seconds of each side. Every round has a new model; the first warms up."""
    times = {ours: [], theirs: []}
    for index in range(rounds + 1):
        for side in (ours, theirs) if index % 2 else (theirs, ours):
            model = make_model(index)
            started = time.perf_counter()
            side(model)
            times[side].append(time.perf_counter() - started)
    return statistics.median(times[ours][1:]), statistics.median(times[theirs][1:])


def report(name, ours, theirs, floor):
    ratio = theirs / ours
    verdict = "ok" if ratio >= floor else "SHORT"
    print(
        f"{name:<34}{1e3 * ours:9.2f} ms{1e3 * theirs:10.2f} ms{ratio:8.1f}×  (floor "
        f"{floor}×, {verdict})",
        flush=True,
    )
    return ratio >= floor
