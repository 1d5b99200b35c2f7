"""The axioms of a coherent configuration.

The last axiom is tested on products of two random integer combinations of the relations. Their
entries are exact in floating point. Where two pairs differ in some count of paths, the difference
of their entries is a nonzero polynomial of degree 2 in coefficients drawn from over 2^21 values,
so a product misses it with probability under 2^-20 (the Schwartz-Zippel lemma).
"""

import math
from collections import Counter
from typing import Any

import numpy as np

from cohalg._arrays import Floats, Ints, as_ints, first_places
from cohalg.errors import InputError
from cohalg.groups.labels import meet, ranks, square_array

_ROUNDS = 4


def splitting_product(labels: Ints, rng: np.random.Generator) -> Floats | None:
    """Return a product of two elements of the relations' span that lies outside it.

    None means that the span is closed under products, wrongly with probability under 2^-80.
    """
    first = first_places(labels)
    if len(first) == labels.size:
        return None
    top = math.isqrt(2**53 // len(labels))

    def element() -> Floats:
        return rng.integers(-top, top + 1, len(first)).astype(np.float64)[labels]

    for _ in range(_ROUNDS):
        product: Floats = element() @ element()
        if (product != product.ravel()[first][labels]).any():
            return product
    return None


def coherent_refinement(labels: Ints) -> Ints:
    """Split the labels, which this overwrites, by the 2-dimensional Weisfeiler-Leman algorithm."""
    np.fill_diagonal(labels, labels.diagonal() + labels.max() + 1)
    labels = meet(labels, labels.T)
    rng = np.random.default_rng(0)
    while (product := splitting_product(labels, rng)) is not None:
        split = ranks(product)
        del product
        labels = meet(labels, split)
        del split
    return labels


def checked_relations(matrix: Any) -> Ints:
    """Rank the labels of a relation matrix; raise `InputError` at the first violated axiom."""
    names = as_ints(square_array(matrix, "the relation matrix"), "the relation matrix")
    labels = ranks(names)
    if fault := _diagonal(names, labels) or _transposes(names, labels) or _paths(names, labels):
        raise InputError(f"the relations are not coherent: {fault}")
    return labels


def _diagonal(names: Ints, labels: Ints) -> str | None:
    mixed = np.isin(labels, labels.diagonal())
    np.fill_diagonal(mixed, False)
    if not mixed.any():
        return None
    pair = divmod(int(mixed.argmax()), len(labels))
    point = int((labels.diagonal() == labels[pair]).argmax())
    return (
        f"the diagonal must be a union of relations, but relation {names[pair]} holds both "
        f"{point, point} and {pair}"
    )


def _transposes(names: Ints, labels: Ints) -> str | None:
    if not (pairs := _unlike_pairs(labels, labels.T)):
        return None
    (u, v), (x, y) = pairs
    return (
        f"the transpose of a relation must be a relation, but {u, v} and {x, y} are in relation "
        f"{names[u, v]}, while {v, u} is in relation {names[v, u]} and {y, x} in {names[y, x]}"
    )


def _paths(names: Ints, labels: Ints) -> str | None:
    product = splitting_product(labels, np.random.default_rng(0))
    if product is None:
        return None
    one, other = _unlike_pairs(labels, product)
    here, there = (
        Counter(zip(names[x].tolist(), names[:, y].tolist(), strict=True)) for x, y in (one, other)
    )
    i, j = min(steps for steps in here | there if here[steps] != there[steps])
    return (
        f"the intersection numbers must be constant, but {one} and {other} are in relation "
        f"{names[one]}, while the number of z with (x, z) in relation {i} and (z, y) in relation "
        f"{j} is {here[i, j]} for (x, y) = {one} and {there[i, j]} for {other}"
    )


def _unlike_pairs(labels: Ints, values: Ints | Floats) -> list[tuple[int, int]]:
    """Two pairs with one label and different values, if there are any."""
    first = first_places(labels)
    wrong = (values != values.flat[first][labels]).ravel()
    if not wrong.any():
        return []
    place = int(wrong.argmax())
    return [divmod(int(first[labels.flat[place]]), len(labels)), divmod(place, len(labels))]
