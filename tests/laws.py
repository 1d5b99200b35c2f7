"""Laws that every coherent algebra obeys, and small groups whose algebras need each field."""

import itertools

import numpy as np
from hypothesis import strategies as st

import cohalg

UNITS = {"R": 1, "C": 2, "H": 4}


def cyclic(n: int) -> cohalg.PermutationGroup:
    return cohalg.PermutationGroup([np.roll(np.arange(n), 1)])


def quaternion() -> cohalg.PermutationGroup:
    """The eight quaternion units, acting on themselves."""
    return cohalg.PermutationGroup([[1, 2, 3, 0, 5, 6, 7, 4], [4, 7, 6, 5, 2, 1, 0, 3]])


def repeated(group: cohalg.PermutationGroup, copies: int) -> cohalg.PermutationGroup:
    """The same group, acting on several copies of its points at once."""
    shifted = [group.generators + copy * group.degree for copy in range(copies)]
    return cohalg.PermutationGroup(np.hstack(shifted))


def product(*groups: cohalg.PermutationGroup) -> cohalg.PermutationGroup:
    """The direct product, acting on tuples of points."""
    degrees = [group.degree for group in groups]
    grid = np.arange(np.prod(degrees)).reshape(degrees)
    rows = [grid.take(g, axis).ravel() for axis, one in enumerate(groups) for g in one.generators]
    return cohalg.PermutationGroup(rows, grid.size)


@st.composite
def small_groups(draw, max_degree: int = 6) -> cohalg.PermutationGroup:
    degree = draw(st.integers(1, max_degree))
    rows = draw(st.lists(st.permutations(range(degree)), max_size=2))
    return cohalg.PermutationGroup(rows, degree)


def elements(group: cohalg.PermutationGroup) -> set[tuple[int, ...]]:
    """Every element, by brute force."""
    queue = [tuple(range(group.degree))]
    seen = set(queue)
    for element in queue:
        for generator in group.generators.tolist():
            if (composed := tuple(generator[x] for x in element)) not in seen:
                seen.add(composed)
                queue.append(composed)
    return seen


def check_coherent(configuration: cohalg.CoherentConfiguration) -> None:
    """The defining axioms, in exact arithmetic."""
    colours = configuration.colours
    diagonal = np.eye(configuration.n, dtype=bool)
    assert not set(colours[diagonal]) & set(colours[~diagonal])
    assert (configuration.transposes[colours] == colours.T).all()
    triangles = {}
    for x, y in itertools.product(range(configuration.n), repeat=2):
        paths = sorted(colours[x] * configuration.rank + colours[:, y])
        assert triangles.setdefault(colours[x, y], paths) == paths


def check_wedderburn(configuration: cohalg.CoherentConfiguration, seed: int = 0) -> None:
    """The map is a *-isomorphism onto blocks whose structure does not depend on the seed."""
    phi = configuration.wedderburn(seed)
    assert sum(UNITS[b.field] * b.size**2 for b in phi.blocks) == configuration.rank
    assert sum(UNITS[b.field] * b.size * b.multiplicity for b in phi.blocks) == configuration.n
    assert configuration.wedderburn(seed=1).blocks == phi.blocks

    rng = np.random.default_rng(0)
    x, y = (configuration.element(rng.standard_normal(configuration.rank)) for _ in range(2))
    for a, b, ab, transposed in zip(phi(x), phi(y), phi(x @ y), phi(x.T), strict=True):
        np.testing.assert_allclose(ab, a @ b, atol=1e-7)
        np.testing.assert_allclose(transposed, a.T, atol=1e-8)
    np.testing.assert_allclose(phi.inverse(phi(x)), x, atol=1e-8)
    spectra = [
        np.repeat(np.linalg.eigvalsh(image), block.multiplicity)
        for block, image in zip(phi.blocks, phi(x + x.T), strict=True)
    ]
    whole = np.linalg.eigvalsh(x + x.T)
    np.testing.assert_allclose(np.sort(np.concatenate(spectra)), whole, atol=1e-8)


def check_same(one: cohalg.CoherentConfiguration, other: cohalg.CoherentConfiguration) -> None:
    """Two configurations differ at most in how their relations are numbered."""
    renamed = other.colours[tuple(one.representatives.T)]
    assert one.rank == other.rank and np.array_equal(renamed[one.colours], other.colours)
    assert np.array_equal(one.sizes, other.sizes[renamed])
    assert np.array_equal(one.valencies, other.valencies[renamed])
    assert np.array_equal(renamed[one.transposes], other.transposes[renamed])
    assert np.array_equal(one.ends, one.fibre_labels[one.representatives])
    assert np.array_equal(one.identities, np.unique(one.colours.diagonal()))
    assert sorted(one.fibres) == sorted(other.fibres)
    assert one.wedderburn().blocks == other.wedderburn().blocks
    assert one.is_commutative == other.is_commutative
    if one.rank <= 60:
        numbers = other.intersection_numbers[np.ix_(renamed, renamed, renamed)]
        assert np.array_equal(one.intersection_numbers, numbers)
    if one.is_commutative and np.array_equal(renamed, np.arange(one.rank)):
        np.testing.assert_allclose(one.eigenmatrix, other.eigenmatrix, atol=1e-8)
        assert np.array_equal(one.multiplicities, other.multiplicities)


def check_without_points(configuration: cohalg.CoherentConfiguration) -> None:
    """The laws that need no matrix: dimensions, the identity, J, and transposes."""
    phi, n, rank = configuration.wedderburn(), configuration.n, configuration.rank
    assert sum(UNITS[b.field] * b.size**2 for b in phi.blocks) == rank
    assert sum(UNITS[b.field] * b.size * b.multiplicity for b in phi.blocks) == n
    assert sum(configuration.sizes.tolist()) == n**2
    for image in phi(np.isin(np.arange(rank), configuration.identities)):
        np.testing.assert_allclose(image, np.eye(len(image)), atol=1e-8)
    for image in phi(np.full(rank, 1 / n)):
        np.testing.assert_allclose(image @ image, image, atol=1e-8)
    x = np.random.default_rng(0).standard_normal(rank) / configuration.roots
    for block, a, b in zip(phi.blocks, phi(x), phi(x[configuration.transposes]), strict=True):
        np.testing.assert_allclose((a - b.T) * block.multiplicity**0.5, 0, atol=1e-7)
    np.testing.assert_allclose((phi.coefficients(phi(x)) - x) * configuration.roots, 0, atol=1e-7)
