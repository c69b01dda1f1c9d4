"""Move apart the strands that would be drawn on top of each other, so that each has a lane.

That serves laps at the rim, equal branches, and a locus that retraces itself. The curves are
sampled evenly, a lane apart. Two samples that lie side by side, on nearly parallel strands, are a
*pair*, and a run of pairs is an *overlap*. In a long overlap the strands push each other sideways,
each keeping to one side throughout, and the pushes are smoothed along the curves. A few rounds of
that settle it.

Lengths are in panel heights. Curves are (N, n), samples (S,) and pairs (2, K).
"""

import numpy as np
from scipy.spatial import KDTree

from nyqwidget.common.arrays import Array
from nyqwidget.common.tolerances import TINY

LANE = 0.017  # between the middles of two strands: a curve's width, and more than that between
TOO_NEAR = 0.65 * LANE  # strands nearer than this are hard to tell apart
PARALLEL = 0.94  # the cosine of the angle, 20°, within which strands run together
SHORTEST_OVERLAP = 7  # samples; strands that part sooner than that merely cross or touch
UNDECIDED = 0.1 * LANE  # a mean gap below this is the sag of chords, and says nothing of the side
ROUNDS, MOST_SAMPLES, MOST_PAIRS = 4, 4000, 30_000  # a greater tangle is past helping
SMOOTHING = np.hanning(11)[1:-1] / np.hanning(11).sum()
TAPER = 4  # samples over which a shift dies away at a curve's end, where it joins another
TIGHTEST_BEND = 0.35  # radians a sample: a spiral so small has no room for lanes


def lane_shifts(curves: Array) -> Array | None:
    """Return how far to move each point, or None if no strands overlap."""
    travelled = np.zeros(curves.shape)
    np.cumsum(np.abs(curves[1:] - curves[:-1]), axis=0, out=travelled[1:])
    counts = (travelled[-1] / LANE).astype(int) + 2
    if counts.sum() > MOST_SAMPLES:
        return None
    # The curves are laid end to end, each from one sample's index to another's.
    firsts = counts.cumsum() - counts
    places = firsts + travelled * ((counts - 1) / np.maximum(travelled[-1], TINY))
    index = np.arange(counts.sum())
    samples = np.interp(index, places.T.ravel(), curves.T.ravel())
    from_start = index - np.repeat(firsts, counts)
    from_end = np.minimum(from_start, np.repeat(counts - 1, counts) - from_start)
    shifts = None
    for _ in range(ROUNDS):
        pushes = _pushes(samples if shifts is None else samples + shifts, from_end > 0)
        if pushes is None:
            break
        pushes = np.convolve(pushes, SMOOTHING, "same") * np.minimum(from_end / TAPER, 1)
        shifts = pushes if shifts is None else shifts + pushes
    return None if shifts is None else np.interp(places, index, shifts)


def _pushes(samples: Array, is_inner: Array) -> Array | None:
    """Return the sideways push on each sample, or None if there is no long overlap."""
    tangents = np.zeros(len(samples), complex)
    tangents[1:-1] = samples[2:] - samples[:-2]
    tangents *= is_inner / np.maximum(np.abs(tangents), TINY)
    tree = KDTree(samples.view(float).reshape(-1, 2), balanced_tree=False, compact_nodes=False)
    first, second = tree.query_pairs(1.3 * LANE, output_type="ndarray").T
    cosines = (tangents[first] * tangents[second].conj()).real
    is_pair = (second - first > 2) & (np.abs(cosines) > PARALLEL)
    if not SHORTEST_OVERLAP < np.count_nonzero(is_pair) < MOST_PAIRS:
        return None
    first, second, ways = first[is_pair], second[is_pair], np.sign(cosines[is_pair])
    forward = tangents[first] + ways * tangents[second]
    forward /= np.abs(forward)
    gaps = (samples[second] - samples[first]) * forward.conj()
    # Over the samples of one strand beside another's sample, these add up to 1.
    weights = np.maximum(1 - np.abs(gaps.real) / LANE, 0)
    bends = np.abs(np.append(tangents[1:] - tangents[:-1], 0))
    weights *= np.maximum(bends[first], bends[second]) < TIGHTEST_BEND

    overlap = _overlaps(first, second, ways)
    crowded = np.bincount(overlap, weights * (np.abs(gaps.imag) < TOO_NEAR))
    weights *= (crowded >= SHORTEST_OVERLAP)[overlap]
    if not weights.any():
        return None
    means = np.bincount(overlap, gaps.imag) / np.bincount(overlap)
    sides = np.where(means < -UNDECIDED, -1, 1)[overlap]
    apart = 0.5j * forward * sides * weights * np.maximum(LANE - sides * gaps.imag, 0)
    pushes = np.zeros(len(samples), complex)
    np.add.at(pushes, second, apart)
    np.add.at(pushes, first, -apart)
    return pushes


def _overlaps(first: Array, second: Array, ways: Array) -> Array:
    """Number the overlaps. Along one, the indices of a pair keep their difference or their sum."""
    numbers = (ways > 0).astype(int)
    for key in (second - ways * first, first):
        order = np.lexsort((key, numbers))
        is_new = (np.diff(numbers[order]) > 0) | (np.diff(key[order]) > 2)
        numbers[order] = np.append(0, is_new.cumsum())
    return numbers
