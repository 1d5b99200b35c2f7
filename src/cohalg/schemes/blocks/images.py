"""Rebuilding a decomposition from images that nobody vouches for."""

import hashlib

import numpy as np
from scipy import sparse

from cohalg._arrays import EPSILON, Floats, Ints, Sparse
from cohalg.errors import InputError
from cohalg.schemes.blocks.decomposition import UNITS, Block, Decomposition, embedding
from cohalg.schemes.structure import Structure

_PROBES = 4
_TOLERANCE = 1e-6


def basis_images(structure: Structure, parts: Decomposition) -> Sparse:
    """Return the matrix whose column i holds the real blocks of relation i, row by row."""
    left, right = _scales(structure, parts.blocks)
    return sparse.diags_array(1 / left) @ parts.real_transform() @ sparse.diags_array(right)


def from_images(structure: Structure, blocks: tuple[Block, ...], images: Sparse) -> Decomposition:
    """Invert `basis_images`, or raise `InputError` if ``images`` is no Wedderburn map.

    The blocks' dimensions must add up to the rank. An isometry onto them that keeps products
    and transposes is a *-isomorphism, and its scaling proves the multiplicities. The result's
    ``error`` is measured here, so that safe bounds allow for a fault too small to refuse.
    """
    left, right = _scales(structure, blocks)
    real = sparse.csr_array(sparse.diags_array(left) @ images @ sparse.diags_array(1 / right))
    embed = embedding(blocks)
    transform = sparse.csr_array(embed.T @ real)
    transform.eliminate_zeros()
    # Probes that depend on the content are repeatable, and no fault can be fitted to them.
    digest = hashlib.sha256(real.data.tobytes() + real.indices.tobytes()).digest()
    rng = np.random.default_rng(int.from_bytes(digest))
    stray = float(np.linalg.norm((embed @ transform - real).data))
    defects = [("is not over its stated fields", stray)]
    for _ in range(_PROBES):
        defects += _defects(structure, blocks, transform, embed, rng)
    for fault, size in defects:
        if not size <= _TOLERANCE:
            raise InputError(f"the Wedderburn map {fault} (error {size:.1e})")
    floor = EPSILON * np.sqrt(max(structure.n, structure.rank))
    error = float(2 * max(size for _, size in defects) + floor)
    fibres = _row_fibres(structure, blocks, transform)
    return Decomposition(blocks, fibres, transform, error).largest_first()


def _scales(structure: Structure, blocks: tuple[Block, ...]) -> tuple[Floats, Floats]:
    counts = [block.real_order**2 for block in blocks]
    multiplicities = np.repeat([block.multiplicity for block in blocks], counts)
    return np.sqrt(multiplicities), np.sqrt(structure.sizes)


def _defects(
    structure: Structure,
    blocks: tuple[Block, ...],
    transform: Sparse,
    embed: Sparse,
    rng: np.random.Generator,
) -> list[tuple[str, float]]:
    """Try each law on random elements. A fault of size d in one direction shows as about d."""
    left, right = _scales(structure, blocks)
    ends = np.cumsum([block.real_order**2 for block in blocks])[:-1]

    def image(scaled: Floats) -> list[Floats]:
        entries = np.split(embed @ (transform @ scaled) / left, ends)
        return [part.reshape(b.real_order, -1) for b, part in zip(blocks, entries, strict=True)]

    def distance(scaled: Floats, wanted: list[Floats]) -> float:
        gaps = [(a - b).ravel() for a, b in zip(image(scaled), wanted, strict=True)]
        return float(np.linalg.norm(np.concatenate(gaps) * left))

    x = rng.standard_normal(structure.rank)
    # Each block of y has norm about 1, so that a product hides no block's fault.
    weights = np.repeat([b.multiplicity / b.size for b in blocks], [b.dimension for b in blocks])
    y = transform.T @ (rng.standard_normal(structure.rank) * np.sqrt(weights))
    u, v = structure.representatives.T
    rows, row = np.unique(u, return_inverse=True)
    colours = structure.colours
    xy = ((x / right)[colours[rows]] @ (y / right)[colours])[row, v] * right
    xs, ys = image(x), image(y)
    return [
        ("does not keep norms", float(np.linalg.norm(transform.T @ (transform @ x) - x))),
        ("does not keep transposes", distance(x[structure.transposes], [a.T for a in xs])),
        ("does not keep products", distance(xy, [a @ b for a, b in zip(xs, ys, strict=True)])),
    ]


def _row_fibres(
    structure: Structure, blocks: tuple[Block, ...], transform: Sparse
) -> tuple[Ints, ...]:
    """Find each row's fibre. A relation's image may touch only the rows of its own fibres."""
    sizes = np.array([block.size for block in blocks])
    units = np.array([len(UNITS[block.field]) for block in blocks])
    dimensions = units * sizes**2
    place, relation = transform.tocoo().coords
    block = np.searchsorted(np.cumsum(dimensions), place, side="right")
    entry = (place - (np.cumsum(dimensions) - dimensions)[block]) // units[block]
    rows = np.stack(np.divmod(entry, sizes[block])) + (np.cumsum(sizes) - sizes)[block]
    wanted = structure.fibre_labels[structure.representatives.T][:, relation]
    fibres = np.zeros(sizes.sum(), dtype=np.int64)
    fibres[rows] = wanted
    if (fibres[rows] != wanted).any():
        raise InputError("the Wedderburn map has a row that lies on more than one fibre")
    return tuple(np.split(fibres, np.cumsum(sizes)[:-1]))
