"""Numerical block diagonalisation of a coherent algebra, from random elements.

The algebra acts on a module: its points, or itself. There the eigenspaces of a random symmetric
element, taken fibre by fibre, are the rows of the blocks. A second element links the rows of one
block and carries a basis from one row to the others.
"""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np

from cohalg._arrays import EPSILON, Floats, Ints, Sparse, components
from cohalg._blas import one_thread
from cohalg.errors import LimitError, SolverError, require_seed
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.schemes.blocks.decomposition import UNITS, Block, Decomposition, Field, block_order
from cohalg.schemes.blocks.modules import Module, smaller_module
from cohalg.schemes.structure import Structure

_ATTEMPTS = 12
_GOOD_ERROR = 1e-11  # stop drawing at this error ...
_USABLE_ERROR = 1e-7  # ... and after a few draws settle for this one
_SURE_COUNT = 0.25  # a multiplicity is rounded from a trace, which errs by n times the error
_EQUAL = 1e-11  # relative distance below which eigenvalues are one
_THREADED_ORDER = 1500
_ZERO = 1e-7  # relative size below which a link or a skew part is absent


class _UnluckyDrawError(Exception):
    """The random elements were too close to degenerate ones."""


class _Eigenbasis:
    """An orthogonal matrix Q, held as one square for each fibre.

    Its columns come eigenspace by eigenspace: number a starts at column ``starts[a]``, and lies
    in the fibre ``fibres[a]``.
    """

    def __init__(self, module: Module, element: Any) -> None:
        self.members = module.members
        self.offsets = np.cumsum([0, *map(len, self.members)])
        self.order = int(self.offsets[-1])
        self.squares, starts = [], []
        for offset, members in zip(self.offsets, self.members, strict=False):
            part = element[np.ix_(members, members)]
            part = part if isinstance(part, np.ndarray) else part.toarray()
            values, vectors = np.linalg.eigh(part + part.T)
            gaps = np.diff(values, prepend=-np.inf) > _EQUAL * np.abs(values).max()
            starts.append(offset + np.flatnonzero(gaps))
            self.squares.append(vectors)
        self.starts = np.concatenate(starts)
        self.dimensions = np.diff(self.starts, append=self.order)
        self.fibres = np.searchsorted(self.offsets, self.starts, side="right") - 1

    def eigenspace(self, a: int) -> Floats:
        """A view of its columns, on its fibre alone."""
        first = self.starts[a] - self.offsets[self.fibres[a]]
        return np.asarray(self.squares[self.fibres[a]][:, first : first + self.dimensions[a]])

    def spread(self, parts: list[tuple[int, Floats]]) -> Floats:
        """Set side by side vectors that are each given on the fibre of some eigenspace."""
        vectors, done = np.zeros((self.order, sum(part.shape[1] for _, part in parts))), 0
        for a, part in parts:
            vectors[self.members[self.fibres[a]], done : done + part.shape[1]] = part
            done += part.shape[1]
        return vectors

    def times(self, coordinates: Floats) -> Floats:
        """Multiply by Q."""
        vectors, parts = np.empty_like(coordinates), np.split(coordinates, self.offsets[1:-1])
        for members, square, part in zip(self.members, self.squares, parts, strict=True):
            vectors[members] = square @ part
        return vectors

    def coordinates(self, vectors: Floats) -> Floats:
        """Multiply by the transpose of Q."""
        pairs = zip(self.members, self.squares, strict=True)
        return np.concatenate([square.T @ vectors[members] for members, square in pairs])


@dataclass(frozen=True)
class _Component:
    """One block, with the eigenspaces that are its rows. Their bases run by (copy, unit)."""

    block: Block
    rows: Ints


def decompose(structure: Structure, seed: int) -> Decomposition:
    """Return a checked decomposition, drawing again when the check fails."""
    require_map_memory(structure)
    module = smaller_module(structure)
    rng = np.random.default_rng(require_seed(seed))
    best: Decomposition | None = None
    for attempt in range(_ATTEMPTS):
        try:
            with one_thread() if len(module.fibres) < _THREADED_ORDER else nullcontext():
                found = _draw(module, rng)
        except _UnluckyDrawError:
            continue
        if best is None or found.error < best.error:
            best = found
        patient = attempt < 2 and structure.n * len(module.fibres) <= 10**6
        if best.error <= (_GOOD_ERROR if patient else _USABLE_ERROR):
            break
    if best is None or best.error > _USABLE_ERROR:
        raise SolverError(f"no block diagonalisation passed its check in {_ATTEMPTS} draws")
    if structure.n * best.error > _SURE_COUNT:
        raise LimitError(f"floats cannot give the blocks' multiplicities on {structure.n:,} points")
    return best


def require_map_memory(structure: Structure) -> None:
    """Refuse a configuration whose map is too large to hold."""
    require_entries(transform_entries(structure))


def require_entries(entries: float) -> None:
    """Refuse a map whose transform has this many nonzeros, if they are too many."""
    require_memory("the Wedderburn map", 48.0 * entries, MEMORY_LIMIT)


def transform_entries(structure: Structure) -> int:
    """The number of nonzeros in the transform: a dense square for each pair of fibres."""
    source, target = structure.ends.T
    return int((np.bincount(source * len(structure.identities) + target) ** 2).sum())


def _draw(module: Module, rng: np.random.Generator) -> Decomposition:
    structure = module.structure
    draws = rng.standard_normal((4, structure.rank))
    elements = module.matrices(draws)
    basis = _Eigenbasis(module, next(elements))
    found = _components(module, basis, next(elements), next(elements), rng)
    found.sort(key=lambda c: block_order(c.block))
    blocks = tuple(c.block for c in found)
    points = sum(block.real_order * block.multiplicity for block in blocks)
    if (points, sum(block.dimension for block in blocks)) != (structure.n, structure.rank):
        raise _UnluckyDrawError
    transform = _transform(module, basis, found)
    error = _error(basis, found, transform, draws[3], next(elements), rng)
    return Decomposition(blocks, tuple(basis.fibres[c.rows] for c in found), transform, error)


def _components(
    module: Module, basis: _Eigenbasis, link: Any, extra: Any, rng: np.random.Generator
) -> list[_Component]:
    """Group the eigenspaces into blocks, and give matching bases to those of one block.

    From one eigenspace to another an element is a multiple of an orthogonal matrix, so a single
    vector of each shows which are linked.
    """
    count = len(basis.starts)
    probes = basis.spread([(a, basis.eigenspace(a).sum(axis=1)[:, None]) for a in range(count)])
    squares = np.add.reduceat(basis.coordinates(link @ probes) ** 2, basis.starts)
    classes = components(count, *np.nonzero(squares > _ZERO**2))
    del probes, squares
    linked = np.split(np.argsort(classes, kind="stable"), np.cumsum(np.bincount(classes))[:-1])
    if any(np.ptp(basis.dimensions[rows]) for rows in linked):
        raise _UnluckyDrawError
    firsts = basis.spread([(rows[0], basis.eigenspace(rows[0])) for rows in linked])
    images = [basis.coordinates(element @ firsts) for element in (link, extra)]
    found, done = [], 0
    for rows in linked:
        dimension = basis.dimensions[rows[0]]
        columns = basis.starts[rows, None] + np.arange(dimension)
        one, other = (image[columns, done : done + dimension] for image in images)
        done += dimension
        field, turns = _turns(one, other, rng)
        for a, turn in zip(rows, turns, strict=True):
            basis.eigenspace(a)[:] = basis.eigenspace(a) @ turn
        multiplicity = round(_trace(module, basis, rows[0]) / len(UNITS[field]))
        if multiplicity < 1:
            raise _UnluckyDrawError
        found.append(_Component(Block(len(rows), multiplicity, field), rows))
    return found


def _trace(module: Module, basis: _Eigenbasis, a: int) -> float:
    """The trace, on the points, of the idempotent that projects on an eigenspace."""
    fibre = basis.fibres[a]
    diagonal = module.places[module.structure.identities[fibre], 0]
    entries = basis.eigenspace(a)[np.searchsorted(module.members[fibre], diagonal)]
    return float(module.structure.fibre_sizes[fibre]) * float(entries @ entries)


def _turns(one: Floats, other: Floats, rng: np.random.Generator) -> tuple[Field, Floats]:
    """Find a block's field and bases, from two elements' maps of its first row to each row."""
    dimension = one.shape[1]
    field, root = _root_basis(one[0], other[0], rng)
    norm_one, norm_other = (np.linalg.norm(m, axis=(1, 2), keepdims=True) for m in (one, other))
    carry = np.where(norm_one >= norm_other, one, other)
    carry *= np.sqrt(dimension) / np.maximum(norm_one, norm_other)
    carry[0] = np.eye(dimension)
    return field, carry @ root


def _root_basis(one: Floats, other: Floats, rng: np.random.Generator) -> tuple[Field, Floats]:
    """Find the field from two of its elements, and a basis of the form v, iv, jv, kv, w, ..."""
    dimension = len(one)
    units = [np.eye(dimension)]
    for matrix in (one, other):
        for unit in units:
            matrix = matrix - unit * (np.vdot(unit, matrix) / dimension)
        if (norm := np.linalg.norm(matrix)) > _ZERO:
            units.append(matrix * (np.sqrt(dimension) / norm))
    if len(units) == 1:
        return "R", units[0]
    if len(units) == 3:
        units.append(units[1] @ units[2])
    if dimension % len(units):
        raise _UnluckyDrawError
    seeds = rng.standard_normal((dimension, dimension // len(units)))
    q, r = np.linalg.qr(np.stack([unit @ seeds for unit in units], axis=2).reshape(dimension, -1))
    return "C" if len(units) == 2 else "H", q * np.sign(r.diagonal())


def _transform(module: Module, basis: _Eigenbasis, found: list[_Component]) -> Sparse:
    """Read each block's matrix units at the one entry of each relation."""
    from scipy import sparse

    x, y = module.places.T
    labels, rank = module.fibres, module.structure.rank
    rows, columns, values, offset = [], [], [], 0
    for component in found:
        block, units = component.block, UNITS[component.block.field]
        e, row_fibres = len(units), basis.fibres[component.rows]
        count = np.bincount(row_fibres, minlength=len(module.members))[labels]
        # A coordinate meets only the rows of its own fibre, which are consecutive.
        first = np.searchsorted(row_fibres, labels)
        local = np.arange(count.max())
        real = local < count[:, None]
        vectors = np.zeros((len(labels), len(local), basis.dimensions[component.rows[0]]))
        for row, (a, fibre) in enumerate(zip(component.rows, row_fibres, strict=True)):
            members = module.members[fibre]
            vectors[members, row - first[members[0]]] = basis.eigenspace(a)
        relation = np.flatnonzero(real[x, 0] & real[y, 0])
        u, v = x[relation], y[relation]
        by_unit = vectors[v].reshape(len(v), len(local), -1, e)
        turned = np.einsum("qtu,ibcu->ibqct", units, by_unit).reshape(len(v), len(local) * e, -1)
        entries = vectors[u] @ turned.swapaxes(1, 2)
        entries *= module.scales[relation, None, None] / np.sqrt(e * block.multiplicity)
        i, a, b = np.nonzero(real[u][:, :, None] & real[v][:, None, :])
        place = ((first[u[i]] + a) * block.size + first[v[i]] + b) * e + offset
        rows.append((place[:, None] + np.arange(e)).ravel())
        columns.append(np.repeat(relation[i], e))
        values.append(entries.reshape(len(u), len(local), len(local), e)[i, a, b].ravel())
        offset += block.dimension
    return sparse.csr_array(
        (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))),
        shape=(rank, rank),
    )


def _error(
    basis: _Eigenbasis,
    found: list[_Component],
    transform: Sparse,
    scaled: Floats,
    element: Any,
    rng: np.random.Generator,
) -> float:
    """Measure how far the bases are from orthonormal and the images from true.

    The check is Q'Q = I and Q'XQ = diag(images of X) for a random element X, on random vectors.
    Together these make the map preserve products and transposes. The transform must be
    orthogonal too. Each block weighs as it does on the points, however often the module holds it.
    """
    entries = transform @ scaled
    probes = rng.standard_normal((basis.order, 4))
    mapped, weights, offset = np.empty_like(probes), np.empty((basis.order, 1)), 0
    for component in found:
        block, units = component.block, UNITS[component.block.field]
        image = entries[offset : offset + block.dimension].reshape(block.size, block.size, -1)
        image = np.einsum("abq,qtu->atbu", image, units).reshape(block.real_order, -1)
        within = np.arange(basis.dimensions[component.rows[0]]).reshape(-1, len(units)).T
        columns = basis.starts[component.rows, None, None] + within  # by row, unit and copy
        product = image @ probes[columns].reshape(block.real_order, -1)
        scale = np.sqrt(len(units) * block.multiplicity)
        mapped[columns] = product.reshape(*columns.shape, -1) / scale
        weights[columns] = np.sqrt(block.multiplicity / columns.shape[2])
        offset += block.dimension
    vectors = basis.times(probes)
    comparisons = [
        (basis.coordinates(vectors), probes),
        (weights * mapped, weights * basis.coordinates(element @ vectors)),
        (transform.T @ entries, scaled),
    ]
    error = max(np.linalg.norm(got - want) / np.linalg.norm(want) for got, want in comparisons)
    if not np.isfinite(error):
        raise _UnluckyDrawError
    # A random probe sees the root mean square of an error that may sit in one direction.
    return float((error + EPSILON) * np.sqrt(max(basis.order, len(scaled))))
