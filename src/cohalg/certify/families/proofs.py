"""Bounds on a family's cuts and partitions, checked on small blocks of integers.

As for listed items, the cost is written as forms plus a rest. The rest is bounded by its negative
coefficients, as each moment lies in [0, 1]. A form is definite if its blocks are.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cohalg.certify.document import Record, integer, items, numbers, require
from cohalg.certify.families.factors import Counts, reordered
from cohalg.certify.families.names import Family
from cohalg.certify.rules import cut_by_eigenvalues
from cohalg.limits import MEMORY_LIMIT, require_memory

_WEAK = "the proof does not reach the lower bound"
_MOST_MOMENTS = 2_000_000
_ORDERS = [*itertools.permutations(range(3))]


@dataclass(frozen=True)
class _Algebra:
    """Relations between fibres. Each block but that of the constants has rows and a formula."""

    fibre_sizes: dict[Counts, int]
    ends: list[tuple[Counts, Counts]]
    sizes: list[int]
    identities: list[bool]
    #: For each block, its rows, and each relation that meets it with its entry.
    blocks: list[tuple[list[Counts], list[tuple[int, int]]]]


def check_family(
    proof: Record, family: Family, sizes: list[int], is_cut: bool, limit: Fraction
) -> None:
    """Prove that the cut, or the number of edges between parts, is always above ``limit``."""
    require(family.edge_count, "the family has no edges")
    relaxation, k = proof.get("relaxation"), len(sizes)
    require(relaxation in ("eigenvalue", "dnn", "three-point"), "the relaxation is not known")
    if relaxation == "eigenvalue":
        require(is_cut, "eigenvalues bound only a cut")
        low, high = map(Fraction, family.laplacian_range())
        require(cut_by_eigenvalues(family.n, sizes[0], sizes[1], low, high) > limit, _WEAK)
        return

    # The file must hold all its numbers before anything of their size is built.
    rows, shape = items(proof.get("relations"), "the relations"), (k,) * (2 + (relaxation != "dnn"))
    require(len(rows) * math.prod(shape) <= _MOST_MOMENTS, "the proof has too many moments")
    zero, *distances = keys = family.distances()
    rest: dict[Hashable, Fraction] = defaultdict(Fraction)  # each event's coefficient
    if relaxation == "dnn":
        forms, algebra = _forms(proof, keys, shape), _scheme(family)
        for (r, b, c), value in np.ndenumerate(forms):
            if (event := _pair(keys[r], b, c, sizes)) is not None:
                rest[event] -= algebra.sizes[r] * value
        views, count = [(forms, sizes)], 1
    else:
        patterns = _patterns(family, len(rows))
        keys = [sum(pattern, ()) for pattern in patterns]
        if family.complements:  # a point in only one set is missing from only its complement
            keys = [key[3:] + key[:3] for key in keys]
        forms, algebra = _forms(proof, keys, shape), _terwilliger(family, patterns)
        for r, pattern in enumerate(patterns):
            for slots, event in _triples(family, pattern, sizes):
                rest[event] -= family.n * algebra.sizes[r] * forms[r, *slots]
        rooms = [[size - (a == b) for b, size in enumerate(sizes)] for a in range(k)]
        views, count = [(forms[:, a], rooms[a]) for a in range(k) if sizes[a]], family.n

    # The cost. An edge between the slots a < b is one ordered pair that takes them in this order.
    for distance in distances:
        if sum(distance) == family.apart:
            for a, b in itertools.combinations(range(2 if is_cut else k), 2):
                rest[distance, a, b] += family.n * family.eigenvalue(zero, distance)

    needed = (limit - sum(value for value in rest.values() if value < 0)) / count
    for form, room in views:
        require(_exceeds(algebra, form, room, needed, relaxation != "dnn"), _WEAK)


def _forms(proof: Record, keys: list[Counts], shape: Counts) -> Any:
    """The forms as exact fractions, with a first axis for the relations ``keys``."""
    rows = proof["relations"]
    given = [tuple(integer(x, "a count", 0, 10**6) for x in items(r, "a relation")) for r in rows]
    require(sorted(given) == sorted(keys), "give each relation of the family once")
    values = numbers(proof.get("forms"), "the forms", len(keys), math.prod(shape))
    place = {key: index for index, key in enumerate(given)}
    exact = np.vectorize(Fraction, otypes=[object])(values[[place[key] for key in keys]])
    return exact.reshape(-1, *shape)


def _require_room(family: Family, blocks: int, relations: int) -> None:
    """An entry of a block has at most about twice the bits of n."""
    entry = 100 + family.n.bit_length() // 4
    require_memory("the family's blocks", blocks * relations * entry, MEMORY_LIMIT)


def _scheme(family: Family) -> _Algebra:
    zero, *spaces = relations = family.distances()
    _require_room(family, len(spaces), len(relations))
    blocks = [
        ([zero], [*enumerate(family.eigenvalue(space, distance) for distance in relations)])
        for space in spaces
    ]
    sizes = [family.n * family.eigenvalue(zero, distance) for distance in relations]
    identities = [distance == zero for distance in relations]
    return _Algebra({zero: family.n}, [(zero, zero)] * len(sizes), sizes, identities, blocks)


def _patterns(family: Family, most: int) -> list[tuple[Counts, ...]]:
    """The triples (u, i, j) with neither i nor j equal to u; or more than ``most`` of them."""
    bound = most + 2 * len(family.distances())  # less than twice the rank have i or j equal to u
    each = (itertools.islice(factor.patterns(), bound) for factor in family.factors)
    every = itertools.islice(itertools.product(*each), bound)
    return [p for p in every if any(_apart(family, p, 0, 1)) and any(_apart(family, p, 0, 2))]


def _apart(family: Family, pattern: tuple[Counts, ...], x: int, y: int) -> Counts:
    """The distances, factor by factor, of two of a triple's points."""
    parts = zip(family.factors, pattern, strict=True)
    return tuple(factor.distance(reordered(own, (x, y, 3 - x - y))) for factor, own in parts)


def _terwilliger(family: Family, patterns: list[tuple[Counts, ...]]) -> _Algebra:
    """The algebra of u's stabilizer, on the other points."""
    factors, (zero, *fibres) = family.factors, family.distances()
    _require_room(family, math.prod(len(factor.blocks()) for factor in factors), len(patterns))
    ends = [(_apart(family, p, 0, 1), _apart(family, p, 0, 2)) for p in patterns]
    between = defaultdict(list)
    for r, pair in enumerate(ends):
        between[pair].append(r)
    blocks = []
    for block in [*itertools.product(*(factor.blocks().items() for factor in factors))][1:]:
        labels, ranges = zip(*block, strict=True)
        rows = [*itertools.product(*ranges)]
        met = (r for pair in itertools.product(rows, rows) for r in between[pair])
        parts = ((r, zip(factors, labels, patterns[r], strict=True)) for r in met)
        blocks.append((rows, [(r, math.prod(f.entry(*own) for f, *own in p)) for r, p in parts]))
    sizes = [math.prod(f.size(own) for f, own in zip(factors, p, strict=True)) for p in patterns]
    identities = [not any(_apart(family, p, 1, 2)) for p in patterns]
    return _Algebra(
        {f: family.eigenvalue(zero, f) for f in fibres}, ends, sizes, identities, blocks
    )


def _pair(distance: Counts, a: int, b: int, sizes: list[int]) -> Hashable | None:
    """The event that two points take the slots a and b; None if it cannot happen."""
    if not any(distance):
        return a if a == b and sizes[a] else None
    return (distance, min(a, b), max(a, b)) if sizes[a] > (a == b) and sizes[b] else None


def _triples(
    family: Family, pattern: tuple[Counts, ...], sizes: list[int]
) -> Iterator[tuple[Counts, Hashable]]:
    """The slots that a triple can take, each with its event in a form that ignores the order."""
    images = [(tuple(reordered(own, order) for own in pattern), order) for order in _ORDERS]
    distance, repeats = _apart(family, pattern, 0, 1), not any(_apart(family, pattern, 1, 2))
    for slots in itertools.product(range(len(sizes)), repeat=3):
        a, b, c = slots
        if repeats:
            if b == c and (event := _pair(distance, a, b, sizes)) is not None:
                yield slots, event
        elif all(slots.count(slot) <= sizes[slot] for slot in slots):
            yield slots, min((image, *(slots[x] for x in order)) for image, order in images)


def _exceeds(
    algebra: _Algebra, form: Any, room: list[int], limit: Fraction, by_fibre: bool
) -> bool:
    """Prove x'Sx > ``limit`` for each assignment, where S has the axes (relation, slot, slot)."""
    open_slots = [slot for slot, left in enumerate(room) if left]
    room, h = [room[slot] for slot in open_slots], len(open_slots)
    form = form[:, open_slots][:, :, open_slots]
    # A diagonal matrix D with x'Dx = 1 gives equal shares to the slots, or to the fibres.
    for r in itertools.compress(range(len(form)), algebra.identities):
        fibre = len(algebra.fibre_sizes) * algebra.fibre_sizes[algebra.ends[r][0]]
        form[r] -= np.diag([limit / (fibre if by_fibre else h * left) for left in room])
    form = np.vectorize(int, otypes=[object])(form * math.lcm(*(x.denominator for x in form.flat)))

    def assembled(rows: list[Counts], entries: list[tuple[int, int]], basis: Any) -> Any:
        """A block, with its slots in the given basis."""
        place, width = {row: index for index, row in enumerate(rows)}, basis.shape[1]
        matrix = np.zeros((len(rows), len(rows), h, h), dtype=object)
        for r, entry in entries:
            matrix[place[algebra.ends[r][0]], place[algebra.ends[r][1]]] += entry * form[r]
        return (basis.T @ matrix @ basis).swapaxes(1, 2).reshape((len(rows) * width,) * 2)

    # Off the constants, the only rule is that each item's slots sum to 0.
    contrasts = (np.eye(h, h - 1, dtype=int) - np.eye(h, h - 1, -1, dtype=int)).astype(object)
    if not all(_is_definite(assembled(*block, contrasts)) for block in algebra.blocks):
        return False

    # A vector that is constant on the fibres is the mean one, plus shifts between fibres.
    fibres, counts = [*algebra.fibre_sizes], [*algebra.fibre_sizes.values()]
    shifts = np.zeros((len(fibres), len(fibres) - 1), dtype=object)
    for f in range(len(fibres) - 1):
        shifts[f, f], shifts[f + 1, f] = counts[f + 1], -counts[f]
    mean = np.array(room * len(fibres), dtype=object)
    moves = np.multiply.outer(shifts, contrasts).swapaxes(1, 2)
    face = np.column_stack([mean, moves.reshape(len(mean), (len(fibres) - 1) * (h - 1))])
    constants = assembled(fibres, [*enumerate(algebra.sizes)], np.eye(h, dtype=int).astype(object))
    return _is_definite(face.T @ constants @ face)


def _is_definite(matrix: Any) -> bool:
    """Whether the symmetric part has positive leading minors, by Bareiss's elimination."""
    rest, last = matrix + matrix.T, 1
    while len(rest):
        if (pivot := rest[0, 0]) <= 0:
            return False
        rest = (pivot * rest[1:, 1:] - np.multiply.outer(rest[1:, 0], rest[0, 1:])) // last
        last = pivot
    return True
