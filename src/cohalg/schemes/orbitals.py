"""The orbits of a permutation group on ordered pairs."""

from typing import Any

import numpy as np

from cohalg._arrays import Ints, components
from cohalg.groups.automorphisms import as_group
from cohalg.groups.permutation import PermutationGroup
from cohalg.limits import MAX_ALGEBRA_POINTS
from cohalg.schemes.configuration import CoherentConfiguration, from_labels, from_source
from cohalg.schemes.sources.rows import GroupRows

_PAIRS_AT_ONCE = 1 << 18
_FEW_POINTS = 500  # on these the whole matrix of colours is found sooner than any stabilizers


def orbitals(group: Any) -> CoherentConfiguration:
    """Return the orbitals of ``group``: its orbits on ordered pairs of points.

    On many points it keeps one row of colours for each orbit, and nothing of size n x n.

    Parameters
    ----------
    group
        A `PermutationGroup`, or what its constructor takes. A graph stands for its group.

    Examples
    --------
    >>> import cohalg
    >>> orbitals(cohalg.johnson(8, 3).group.stabilizer([0, 1])).rank
    220
    """
    group = as_group(group)
    n = group.degree
    quick = group.has_quick_stabilizers and n > _FEW_POINTS and group.least_rank() <= n
    if quick or n > MAX_ALGEBRA_POINTS:
        return from_source(GroupRows(group))
    labels = _transport_rows(group)
    count = int(labels.max()) + 1
    merged = np.arange(count)
    step = max(1, _PAIRS_AT_ONCE // n)
    for generator in group.generators:
        moved = np.flatnonzero(generator != np.arange(n))
        for side in (labels, labels.T) if len(moved) < n else (labels,):
            for start in range(0, len(moved), step):
                rows = moved[start : start + step]
                here = merged[side[rows]].ravel()
                there = merged[side[generator[rows]][:, generator]].ravel()
                if (here != there).any():
                    merged = components(count, here, there)[merged]
    return from_labels(merged[labels])


def _transport_rows(group: PermutationGroup) -> Ints:
    """Label pairs so that equal labels lie in one orbital, with n labels for each orbit.

    One point of each orbit gets a row of fresh labels, which generators carry to the others.
    """
    n = group.degree
    labels = np.empty((n, n), dtype=np.int64)
    seen = np.zeros(n, dtype=bool)
    for index, orbit in enumerate(group.orbits):
        labels[orbit[0]] = index * n + np.arange(n)
        seen[orbit[0]] = True
        queue = [orbit[0]]
        for point in queue:
            if len(queue) == len(orbit):
                break
            for generator in group.generators[~seen[group.generators[:, point]]]:
                image = generator[point]
                if not seen[image]:
                    seen[image] = True
                    labels[image, generator] = labels[point]
                    queue.append(image)
    return labels
