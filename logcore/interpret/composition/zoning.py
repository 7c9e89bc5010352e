"""Zones found from the log: stretches over which the T2 distribution keeps its shape."""

from __future__ import annotations

import heapq
from itertools import pairwise

import numpy as np

from logcore.interpret.zones import depth_order
from logcore.model.arrays import FloatArray
from logcore.model.distribution import Distribution
from logcore.model.zone import Zone

FEWEST_ROWS = 12
_BLOCK_ROWS = 4
_GAP_STEPS = 100
_CUTOFFS_MS = (3.0, 33.0)
# The least changes worth a zone: in the share under each cutoff, the log-mean T2 of the
# macropores (decades), and the logarithm of porosity.
_LEAST_CHANGES = np.array([0.1, 0.11, 0.08, 0.4])
# Longer stretches are no surer to differ than stretches of this many rows.
_MOST_WEIGHT = 25.0
_WORTH_A_BOUNDARY = 20.0


def find_zones(depth: FloatArray, distribution: Distribution) -> tuple[Zone, ...]:
    """Zones that cover the log's NMR, from the top down, named Z1, Z2...

    Short blocks are merged with their likest neighbour (Ward, 1963) until every boundary left
    marks a real change in the distribution. Smooth changes of porosity alone make none. A long
    gap in the NMR belongs to no zone.
    """
    order = depth_order(depth)
    known = np.flatnonzero(np.isfinite(distribution.total[order]))
    if not known.size:
        return ()
    cuts: list[int] = []
    if known.size >= 2 * FEWEST_ROWS:
        features = _features(distribution, order[known])
        sums = np.vstack([np.zeros(features.shape[1]), np.cumsum(features, axis=0)])
        bounds = _refined(sums, _merged(sums, most_zones=max(20, known.size // 80)))
        cuts = [int(known[bound]) for bound in bounds[1:-1]]
    down = depth[order]
    # Rows at one depth stay together.
    changes = sorted(set(np.searchsorted(down, down[cuts]).tolist()))
    zones: list[Zone] = []
    for run in _runs(down, known):
        first, last = int(run[0]), int(run[-1])
        starts = [start for start in changes if first < start <= last]
        limits = [down[first], *((down[at - 1] + down[at]) / 2 for at in starts), down[last]]
        spans = pairwise([first, *starts, last + 1])
        for (top, base), (start, stop) in zip(pairwise(limits), spans, strict=True):
            zones.append(Zone(f"Z{len(zones) + 1}", float(top), float(base), order[start:stop]))
    return tuple(zones)


def _runs(down: FloatArray, known: np.ndarray) -> list[np.ndarray]:
    """``known``, which are places in ``down``, parted at each long gap."""
    steps = np.diff(down[known])
    if not steps.any():
        return [known]
    return np.split(known, np.flatnonzero(steps > _GAP_STEPS * np.median(steps[steps > 0])) + 1)


def _features(distribution: Distribution, rows: np.ndarray) -> FloatArray:
    """What marks a change of rock or fluid, scaled by its noise and by what matters."""
    bins = np.maximum(distribution.amplitude[rows], 0.0)
    below = np.array([distribution.share_below(cutoff) for cutoff in _CUTOFFS_MS]).T
    total = bins.sum(axis=1) + 0.01
    macro = bins * (1 - below[:, -1])
    # Half a porosity unit at 100 ms steadies the log mean of a depth with no macropores.
    log_mean = (macro @ np.log10(distribution.axis) + 0.01) / (macro.sum(axis=1) + 0.005)
    features = np.column_stack([bins @ below / total[:, None], log_mean, np.log(total)])
    noise = 1.05 * np.median(np.abs(features[3:] - features[:-3]), axis=0)
    return features / np.hypot(_LEAST_CHANGES, noise)


def _merged(sums: FloatArray, most_zones: int) -> list[int]:
    """The bounds left when the cheapest have been taken out, one at a time."""
    count = len(sums) - 1
    bounds = [*range(0, count - _BLOCK_ROWS + 1, _BLOCK_ROWS), count]
    above = dict(zip(bounds[1:], bounds, strict=False))
    below = dict(pairwise(bounds))
    totals = sums.tolist()

    def entry(bound: int) -> tuple[float, int, int, int]:
        top, base = above[bound], below[bound]
        upper, lower = bound - top, base - bound
        change = 0.0
        for first, middle, last in zip(totals[top], totals[bound], totals[base], strict=True):
            change += ((middle - first) / upper - (last - middle) / lower) ** 2
        cost = min(upper * lower / (upper + lower), _MOST_WEIGHT) * change
        if min(upper, lower) < FEWEST_ROWS:
            # Too thin to stand alone: squeezed under the threshold, but still in order.
            cost = _WORTH_A_BOUNDARY * cost / (cost + _WORTH_A_BOUNDARY)
        return cost, bound, top, base

    heap = sorted(entry(bound) for bound in bounds[1:-1])
    while heap:
        cost, bound, top, base = heapq.heappop(heap)
        if above.get(bound) != top or below.get(bound) != base:
            continue
        if cost >= _WORTH_A_BOUNDARY and len(below) <= most_zones:
            break
        below[top], above[base] = base, top
        del above[bound], below[bound]
        for neighbour in {top, base} - {0, count}:
            heapq.heappush(heap, entry(neighbour))
    return [*sorted(below), count]


def _refined(sums: FloatArray, bounds: list[int]) -> list[int]:
    """Each bound moved to the row that best parts its two zones."""
    for index in range(1, len(bounds) - 1):
        top, base = bounds[index - 1], bounds[index + 1]
        trial = np.arange(top + FEWEST_ROWS // 2, base - FEWEST_ROWS // 2 + 1)
        upper = ((sums[trial] - sums[top]) ** 2).sum(axis=1) / (trial - top)
        lower = ((sums[base] - sums[trial]) ** 2).sum(axis=1) / (base - trial)
        if trial.size:
            bounds[index] = int(trial[(upper + lower).argmax()])
    return bounds
