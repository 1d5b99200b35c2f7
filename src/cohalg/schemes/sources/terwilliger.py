"""The orbitals of one vertex's stabilizer in a product of Hamming or Johnson schemes."""

import functools
import itertools
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cohalg._arrays import Ints
from cohalg.limits import MEMORY_LIMIT, require_memory, require_rank
from cohalg.schemes.blocks.decomposition import Decomposition
from cohalg.schemes.blocks.exact import ExactBlock, Label, rounded_decomposition
from cohalg.schemes.sources.factors import Factor
from cohalg.schemes.sources.metric import spheres
from cohalg.schemes.sources.source import Source
from cohalg.schemes.structure import as_counts

_BYTES_AN_ENTRY = 250  # of the blocks, as exact integers and as floats


class Terwilliger(Source):
    """Fibre i holds the points in relation i of the scheme to ``vertex``.

    The relations come by their two fibres, and then by their labels. A label, like a row of
    ``patterns``, is that of each factor in turn.
    """

    labels: Sequence[Label]

    def __init__(self, factors: Sequence[Factor], vertex: int) -> None:
        widths = [factor.widths() for factor in factors]
        what = "the Terwilliger algebra"
        require_rank(what, math.prod(int(width.sum()) for width in widths))
        entries = math.prod(int((width**2).sum()) for width in widths)
        require_memory(f"the blocks of {what}", _BYTES_AN_ENTRY * entries, MEMORY_LIMIT)
        self._factors, self._vertex, self._spheres = factors, vertex, spheres(factors)
        self.n = math.prod(factor.n for factor in factors)
        listings = [functools.cache(factor.relations) for factor in factors]
        labels, patterns, sizes, ends = [], [], [], []
        for (f, start), (g, end) in itertools.product(enumerate(self._spheres), repeat=2):
            parts = (listed(i, j) for listed, i, j in zip(listings, start, end, strict=True))
            for relation in itertools.product(*parts):
                own_labels, own_patterns, own_sizes = zip(*relation, strict=True)
                labels.append(sum(own_labels, ()))
                patterns.append(sum(own_patterns, ()))
                sizes.append(math.prod(own_sizes))
                ends.append((f, g))
        self.labels, self.sizes = labels, as_counts(sizes)
        self.patterns, self.ends = np.array(patterns), np.array(ends)
        self._radices = self.patterns.max(axis=0) + 1
        codes = np.ravel_multi_index(tuple(self.patterns.T), self._radices)
        self._by_code = np.argsort(codes)
        self._codes = codes[self._by_code]
        self.transposes = self._rearranged([factor.transpose for factor in factors])
        #: For each orbit of (vertex, x, y), that of (x, vertex, y).
        self.turns = self._rearranged([factor.turn for factor in factors])
        # x = y exactly when (x, vertex, y) ends in fibre 0, which is the vertex alone.
        self.identities = np.flatnonzero(self.ends[self.turns, 1] == 0)

    def _find(self, patterns: Sequence[Ints]) -> Ints:
        codes = np.ravel_multi_index(tuple(patterns), self._radices)
        return np.asarray(self._by_code[np.searchsorted(self._codes, codes)])

    def _rearranged(self, moves: list[tuple[int, ...]]) -> Ints:
        columns: list[int] = []
        for move in moves:
            columns += [len(columns) + place for place in move]
        return self._find(list(self.patterns.T[columns]))

    def relations(self, x: Ints, y: Ints) -> Ints:
        u = np.array([self._vertex])
        return self._find([count for f in self._factors for count in f.patterns(u, x, y)])

    def exact_blocks(self) -> tuple[ExactBlock, ...]:
        return self._exact_blocks

    @cached_property
    def _exact_blocks(self) -> tuple[ExactBlock, ...]:
        """Between two fibres, the blocks and the relations index a square table of entries."""
        components = list(itertools.product(*(factor.components() for factor in self._factors)))
        fibre = {sphere: index for index, sphere in enumerate(self._spheres)}
        has_row = np.zeros((len(fibre), len(components)), dtype=bool)
        for index, parts in enumerate(components):
            has_row[[fibre[s] for s in itertools.product(*(p.norms for p in parts))], index] = True
        tables = [functools.cache(factor.table) for factor in self._factors]
        terms: list[list[tuple[Ints, Ints]]] = [[] for _ in components]
        done = 0
        for (f, start), (g, end) in itertools.product(enumerate(self._spheres), repeat=2):
            # Transposing a relation keeps its place among those of its two fibres.
            squares = (t(*sorted(ij)) for t, *ij in zip(tables, start, end, strict=True))
            table = functools.reduce(np.kron, squares)
            shared = np.flatnonzero(has_row[f] & has_row[g]).tolist()
            for index, values in zip(shared, table, strict=True):
                used = np.flatnonzero(values)
                terms[index].append((done + used, values[used]))
            done += len(table)
        blocks = []
        for parts, own, rows in zip(components, terms, has_row.T, strict=True):
            fibres = np.flatnonzero(rows)
            names = tuple(self._spheres[f] for f in fibres)
            norms = (math.prod(p.norms[i] for p, i in zip(parts, n, strict=True)) for n in names)
            relations, values = map(np.concatenate, zip(*own, strict=True))
            blocks.append(
                ExactBlock(
                    label=sum((part.label for part in parts), ()),
                    multiplicity=math.prod(part.multiplicity for part in parts),
                    rows=names,
                    fibres=fibres,
                    norms=tuple(norms),
                    relations=relations,
                    places=np.searchsorted(fibres, self.ends[relations]),
                    values=values,
                    _names=self.labels,
                )
            )
        return tuple(sorted(blocks, key=lambda block: (-len(block.rows), block.multiplicity)))

    def _decompose(self, seed: int) -> Decomposition:
        known = next(iter(self.decompositions.values()), None)
        return known or rounded_decomposition(self, self.exact_blocks())
