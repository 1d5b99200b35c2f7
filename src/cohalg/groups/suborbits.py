"""The orbits of a point's stabilizer, found by random elements and then proved.

Elements that fix the point join points into *classes*, which lie within orbits. Graphs that the
group keeps split the points into *colours*, which are unions of orbits. Where the two partitions
meet, both are the orbits. No stabilizer chain is needed, which can take GAP hours on many points.
"""

import numpy as np

from cohalg._arrays import Ints, components, first_places
from cohalg.groups.digraph import LabelledDigraph
from cohalg.groups.labels import meet, ranks
from cohalg.groups.schreier import IDLE_DRAWS, SchreierForest, random_elements

_MOST_ARCS = 1 << 24
_MOST_IMAGES = 1 << 29  # arcs times generators


def random_classes(forest: SchreierForest, leader: int, fewest: int) -> Ints:
    """Join points by random elements that fix ``leader``, down to ``fewest`` classes.

    While the classes are not yet orbits, half of all such elements or more join some.
    """
    classes, idle = np.arange(len(forest.orbit_labels)), 0
    for element in random_elements(forest.generators):
        joined = _joined(classes, forest, leader, element)
        classes, idle = joined, idle + 1 if joined is classes else 0
        if classes.max() + 1 == fewest or idle == IDLE_DRAWS:
            break
    return classes


def completed(classes: Ints, forest: SchreierForest, leader: int) -> Ints:
    """Join the classes until they are proved to be orbits, or the proof is too large to hold.

    Small classes are carried from ``leader`` to each point of its orbit, as the ends of arcs. By
    Schreier's lemma they are orbits exactly if each generator keeps those arcs. The arcs then
    refine the colours, which most often proves the other classes too.
    """
    from scipy import sparse

    n, orbits = len(classes), forest.orbit_labels
    orbit = np.flatnonzero(orbits == orbits[leader])
    colours = ranks(2 * orbits + (np.arange(n) == leader))
    arcs, width = sparse.csr_array((n, n), dtype=np.int32), 1
    most = min(_MOST_ARCS, _MOST_IMAGES // len(forest.generators))
    while colours.max() < classes.max():
        kinds = _doubtful(classes, colours, width, (most - arcs.nnz) // len(orbit))
        if not len(ends := np.flatnonzero(kinds)):
            break
        heads = forest.spread(orbit, ends)
        if (element := _witness(forest, orbit, heads, kinds[ends])) is not None:
            classes = _joined(classes, forest, leader, element)
            continue
        labels = np.tile((kinds[ends] + arcs.max()).astype(np.int32), len(orbit))
        places = np.repeat(orbit.astype(np.int32), len(ends)), heads.ravel().astype(np.int32)
        arcs += sparse.csr_array((labels, places), shape=(n, n))
        colours, width = LabelledDigraph(arcs).refine(meet(colours, kinds)), 4 * len(ends)
    return classes


def _joined(classes: Ints, forest: SchreierForest, leader: int, element: Ints) -> Ints:
    """Join by ``element`` followed by the way back to ``leader``; the same array if idle."""
    images = classes.take(forest.element(element[leader]).take(element))
    if np.array_equal(images, classes):
        return classes
    return components(int(classes.max()) + 1, classes, images)[classes]


def _doubtful(classes: Ints, colours: Ints, width: int, room: int) -> Ints:
    """Number from 1 the smallest classes that share their colour, and give other points 0.

    They hold up to ``width`` points, or are one class; but never more than ``room`` points.
    """
    sizes = np.bincount(classes)
    doubtful = np.flatnonzero(np.bincount(colours)[colours[first_places(classes)]] > sizes)
    doubtful = np.random.default_rng(0).permutation(doubtful)  # random arcs make short paths
    chosen = doubtful[np.argsort(sizes[doubtful], kind="stable")]
    chosen = chosen[np.cumsum(sizes[chosen]) <= min(room, max(width, sizes[chosen[0]]))]
    numbers = np.zeros(len(sizes), dtype=np.int64)
    numbers[chosen] = 1 + np.arange(len(chosen))
    return numbers[classes]


def _witness(forest: SchreierForest, orbit: Ints, heads: Ints, kinds: Ints) -> Ints | None:
    """An element that shows some class to be no orbit, if a generator does not keep the arcs."""
    offsets = kinds * len(forest.orbit_labels)
    wanted = np.sort(heads + offsets)
    for generator in forest.generators:
        images = generator.take(heads) + offsets
        images.sort()
        wrong = (images != wanted[np.searchsorted(orbit, generator[orbit])]).any(axis=1)
        if wrong.any():
            outwards = np.argsort(forest.element(orbit[wrong.argmax()]))
            return np.asarray(generator.take(outwards))
    return None
