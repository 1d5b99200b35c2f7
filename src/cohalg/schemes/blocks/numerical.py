"""Numerical block diagonalisation of a coherent algebra, from random elements.

The eigenspaces of a random symmetric element, taken fibre by fibre, are the rows of the blocks.
A second element links the rows of one block and carries a basis from one row to the others.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Floats, Ints, Sparse, components
from cohalg.errors import SolverError, require_seed
from cohalg.limits import MEMORY_LIMIT, require_memory
from cohalg.schemes.blocks.decomposition import UNITS, Block, Decomposition, Field, block_order
from cohalg.schemes.structure import Structure

_ATTEMPTS = 12
_GOOD_ERROR = 1e-11  # stop drawing at this error ...
_USABLE_ERROR = 1e-7  # ... and after a few draws settle for this one
_EQUAL = 1e-11  # relative distance below which eigenvalues are one
_ZERO = 1e-7  # relative size below which a link or a skew part is absent


class _UnluckyDrawError(Exception):
    """The random elements were too close to degenerate ones."""


@dataclass(frozen=True)
class _Component:
    """One block, with an orthonormal basis of shape (n, size, unit, copy) for its subspace."""

    block: Block
    row_fibres: Ints
    basis: Floats


def decompose(structure: Structure, seed: int) -> Decomposition:
    """Return a checked decomposition, drawing again when the check fails."""
    require_map_memory(structure)
    rng = np.random.default_rng(require_seed(seed))
    best: Decomposition | None = None
    for attempt in range(_ATTEMPTS):
        try:
            found = _draw(structure, rng)
        except _UnluckyDrawError:
            continue
        if best is None or found.error < best.error:
            best = found
        patient = attempt < 2 and structure.n <= 1000
        if best.error <= (_GOOD_ERROR if patient else _USABLE_ERROR):
            break
    if best is None or best.error > _USABLE_ERROR:
        raise SolverError(f"no block diagonalisation passed its check in {_ATTEMPTS} draws")
    return best


def require_map_memory(structure: Structure) -> None:
    """Refuse a configuration whose map is too large to hold."""
    require_memory("the Wedderburn map", 48.0 * transform_entries(structure), MEMORY_LIMIT)


def transform_entries(structure: Structure) -> int:
    """The number of nonzeros in the transform: a dense square for each pair of fibres."""
    source, target = structure.fibre_labels[structure.representatives.T]
    return int((np.bincount(source * (source.max() + 1) + target) ** 2).sum())


def _draw(structure: Structure, rng: np.random.Generator) -> Decomposition:
    def element() -> Floats:
        coefficients = rng.standard_normal(structure.rank) / np.sqrt(structure.sizes)
        return np.asarray(coefficients[structure.colours])

    vectors, starts, fibres = _eigenspaces(structure, element())
    link, extra = (vectors.T @ element() @ vectors for _ in range(2))
    dimensions = np.diff(starts, append=structure.n)
    # Scaled so, the strength of a true link is about 1, whatever the eigenspaces' dimensions.
    strength = np.sqrt(np.add.reduceat(np.add.reduceat(link**2, starts, 0), starts, 1))
    classes = components(len(starts), *np.nonzero(strength > _ZERO))
    found = []
    for label in range(classes.max() + 1):
        rows = np.flatnonzero(classes == label)
        if np.ptp(dimensions[rows]):
            raise _UnluckyDrawError
        columns = starts[rows, None] + np.arange(dimensions[rows[0]])
        found.append(_component(vectors, columns, fibres[rows], link, extra, rng))
    found.sort(key=lambda c: block_order(c.block))
    if sum(c.block.dimension for c in found) != structure.rank:
        raise _UnluckyDrawError
    transform = _transform(structure, found)
    return Decomposition(
        blocks=tuple(c.block for c in found),
        row_fibres=tuple(c.row_fibres for c in found),
        transform=transform,
        error=_error(structure, found, transform, rng),
    )


def _eigenspaces(structure: Structure, element: Floats) -> tuple[Floats, Ints, Ints]:
    """Return eigenvectors as columns, each eigenspace's first column, and its fibre."""
    vectors = np.zeros_like(element)
    starts, fibres, done = [], [], 0
    for label, fibre in enumerate(structure.fibres):
        part = element[np.ix_(fibre, fibre)]
        values, vectors[fibre, done : done + len(fibre)] = np.linalg.eigh(part + part.T)
        gaps = np.diff(values, prepend=-np.inf) > _EQUAL * np.abs(values).max()
        starts.append(done + np.flatnonzero(gaps))
        fibres.append(np.full(gaps.sum(), label))
        done += len(fibre)
    return vectors, np.concatenate(starts), np.concatenate(fibres)


def _component(
    vectors: Floats,
    columns: Ints,
    fibres: Ints,
    link: Floats,
    extra: Floats,
    rng: np.random.Generator,
) -> _Component:
    """Give matching bases to the eigenspaces whose columns are the rows of ``columns``."""
    size, dimension = columns.shape
    # From the first eigenspace to any other, an element is a multiple of an orthogonal matrix.
    one, other = (m[columns[:, :, None], columns[0]] for m in (link, extra))
    field, root = _root_basis(one[0], other[0], rng)
    norm_one, norm_other = (np.linalg.norm(m, axis=(1, 2), keepdims=True) for m in (one, other))
    carry = np.where(norm_one >= norm_other, one, other)
    carry *= np.sqrt(dimension) / np.maximum(norm_one, norm_other)
    carry[0] = np.eye(dimension)
    basis = vectors[:, columns].swapaxes(0, 1) @ (carry @ root)
    copies = dimension // len(UNITS[field])
    basis = basis.reshape(size, len(vectors), copies, -1).transpose(1, 0, 3, 2)
    return _Component(Block(size, copies, field), fibres, basis)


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


def _transform(structure: Structure, found: list[_Component]) -> Sparse:
    """Evaluate each block's matrix units at one pair of each relation."""
    x, y = structure.representatives.T
    labels = structure.fibre_labels
    rows, columns, values, offset = [], [], [], 0
    for component in found:
        block, units = component.block, UNITS[component.block.field]
        e = len(units)
        count = np.bincount(component.row_fibres, minlength=labels.max() + 1)[labels]
        first = np.searchsorted(component.row_fibres, labels)
        # A point meets only the rows of its own fibre, which are consecutive.
        local = np.arange(count.max())
        row = np.minimum(first[:, None] + local, block.size - 1)
        real = local < count[:, None]
        basis = component.basis[np.arange(structure.n)[:, None], row]
        relation = np.flatnonzero(real[x, 0] & real[y, 0])
        u, v = x[relation], y[relation]
        turned = np.einsum("qtu,ibuc->ibqtc", units, basis[v]).reshape(len(v), len(local) * e, -1)
        entries = basis[u].reshape(len(u), len(local), -1) @ turned.swapaxes(1, 2)
        entries *= np.sqrt(structure.sizes[relation] / (e * block.multiplicity))[:, None, None]
        i, a, b = np.nonzero(real[u][:, :, None] & real[v][:, None, :])
        place = (row[u[i], a] * block.size + row[v[i], b]) * e + offset
        rows.append((place[:, None] + np.arange(e)).ravel())
        columns.append(np.repeat(relation[i], e))
        values.append(entries.reshape(len(u), len(local), len(local), e)[i, a, b].ravel())
        offset += block.dimension
    return sparse.csr_array(
        (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))),
        shape=(structure.rank, structure.rank),
    )


def _error(
    structure: Structure,
    found: list[_Component],
    transform: Sparse,
    rng: np.random.Generator,
) -> float:
    """Measure how far the bases are from orthonormal and the images from true.

    With Q the bases side by side, the check is Q'Q = I and XQ = Q diag(images of X) for a
    random element X, on random vectors. Together these make the map preserve products and
    transposes. The transform must be orthogonal too.
    """
    n = structure.n
    scaled = rng.standard_normal(structure.rank)
    element = (scaled / np.sqrt(structure.sizes))[structure.colours]
    entries = transform @ scaled
    basis = np.concatenate([c.basis.reshape(n, -1) for c in found], axis=1)
    probes = rng.standard_normal((n, 4))
    mapped, done, offset = [], 0, 0
    for component in found:
        block, units = component.block, UNITS[component.block.field]
        image = entries[offset : offset + block.dimension].reshape(block.size, block.size, -1)
        image = np.einsum("abq,qtu->atbu", image, units).reshape(block.real_order, -1)
        span = block.real_order * block.multiplicity
        product = image @ probes[done : done + span].reshape(block.real_order, -1)
        mapped.append(product.reshape(span, -1) / np.sqrt(len(units) * block.multiplicity))
        done, offset = done + span, offset + block.dimension
    vectors = basis @ probes
    comparisons = [
        (basis.T @ vectors, probes),
        (basis @ np.concatenate(mapped), element @ vectors),
        (transform.T @ entries, scaled),
    ]
    error = max(np.linalg.norm(got - want) / np.linalg.norm(want) for got, want in comparisons)
    if not np.isfinite(error):
        raise _UnluckyDrawError
    # A random probe sees the root mean square of an error that may sit in one direction.
    return float((error + EPSILON) * np.sqrt(max(n, structure.rank)))
