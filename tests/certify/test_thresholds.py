"""For any forms, the checker accepts exactly what their argument proves, found here by listing."""

import functools
import itertools
from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np
import pytest
from scipy import linalg

import oracles
from cohalg import InputError
from cohalg.certify.assignments.leaves import check_dnn
from cohalg.certify.assignments.problem import Problem
from cohalg.certify.assignments.triples import check_three_point
from cohalg.certify.families.names import family_named
from cohalg.certify.families.proofs import check_family


def threshold(every, cost, views, kind):
    """The rest's negative coefficients, plus the least of the forms on the assignments' span.

    ``cost`` maps events, which are tuples of pairs (item, slot), to coefficients. A view is a given
    event, how many it stands for, a form, and the diagonal of D. ``kind`` names a tuple's orbit.
    """
    holds = [set(enumerate(chosen)) for chosen in every.tolist()]

    @functools.cache
    def moment(event):
        orders = (tuple(zip(*order, strict=True)) for order in itertools.permutations(event))
        if any(event <= pairs for pairs in holds):
            return min((kind(points), slots) for points, slots in orders)
        return None

    rest, least = defaultdict(float), np.inf
    for event, value in cost.items():
        rest[moment(frozenset(event))] += value
    for given, count, form, shares in views:
        for p, q in itertools.product(shares, repeat=2):
            rest[moment(frozenset([*given, p, q]))] -= count * form(*p, *q)
        if vectors := [[p in pairs for p in shares] for pairs in holds if pairs >= {*given}]:
            span = linalg.orth(np.array(vectors, dtype=float).T)
            matrix = np.array([[form(*p, *q) + form(*q, *p) for q in shares] for p in shares]) / 2
            pencil = (span.T @ side @ span for side in (matrix, np.diag([*shares.values()])))
            least = min(least, linalg.eigvalsh(*pencil)[0])
    copies = every.shape[1] if views[0][0] else 1
    return sum(min(value, 0) for event, value in rest.items() if event) + copies * least


def views_of(u, count, forms, kind, n, k):
    """``forms`` maps the kind of (u, i, j) to a table on the axes (a, b, c)."""
    fibres = {i: kind((u, i)) for i in range(n) if i != u}
    sizes = Counter(fibres.values())
    shares = {(i, b): 1 / (len(sizes) * sizes[fibres[i]]) for i in fibres for b in range(k)}
    return [
        ([(u, a)], count, lambda i, b, j, c, a=a: forms[kind((u, i, j))][a, b, c], shares)
        for a in range(k)
    ]


def assert_sharp(check, value):
    check(Fraction(value - 1e-7))
    with pytest.raises(InputError, match="lower bound"):
        check(Fraction(value + 1e-7))


@pytest.mark.parametrize(
    ("turn", "capacities", "barred"),
    [
        ([1, 2, 3, 4, 0], [1, 2, 2], None),
        ([1, 2, 0, 4, 3], [3, 2], None),
        ([1, 2, 0, 3, 4], [2, 0, 3], None),
        ([1, 0, 2, 3], [1, 2, 1], ([0, 1], 0)),
        ([0, 1], [1, 1], None),
    ],
)
def test_a_listed_three_point_leaf(turn, capacities, barred):
    n, k, rng = len(turn), len(capacities), np.random.default_rng(0)
    group = [list(range(n))]
    while (power := [turn[x] for x in group[-1]]) != group[0]:
        group.append(power)
    kind = functools.cache(lambda points: min(tuple(g[x] for x in points) for g in group))
    flows, linear = rng.integers(-3, 6, (n, n)) / 1, rng.integers(-3, 6, (n, k)) / 1
    flows, linear = sum(flows[g][:, g] for g in group), sum(linear[g] for g in group)
    slots, own = rng.integers(-2, 4, (k, k)) / 1, rng.integers(-2, 4, k) / 1
    problem, table = Problem(flows, slots, own, linear, np.array(capacities)), np.ones((n, k), bool)
    if barred:
        table[barred] = False
    every = oracles.assignments(capacities)
    every = every[table[range(n), every].all(axis=1)]
    cost = {
        ((u, a), (j, c)): flows[u, j] * slots[a, c] + problem.alone[u, a] / (n - 1)
        for u, j in itertools.permutations(range(n), 2)
        for a, c in np.ndindex(k, k)
    }

    forms, views, stabilizers = defaultdict(lambda: rng.normal(size=(k, k, k))), [], []
    for (u,), count in Counter(kind((u,)) for u in range(n)).items():
        pairs = {kind((u, i, j)): [i, j] for i, j in rng.permutation([*np.ndindex(n, n)]).tolist()}
        rows = [forms[key].ravel().tolist() for key in pairs]
        fixing = [g for g in group if g[u] == u]
        stabilizers += [
            {"item": u, "generators": fixing, "pairs": [*pairs.values()], "forms": rows}
        ]
        views += views_of(u, count, forms, kind, n, k)
    value, node = threshold(every, cost, views, kind), {"generators": [turn]}
    assert value <= min(map(problem.cost, every))
    node["stabilizers"] = stabilizers[::-1]
    assert_sharp(functools.partial(check_three_point, node, problem, table), value)


def test_a_dnn_leaf_with_two_settled_items():
    rng, capacities, table = np.random.default_rng(0), np.array([2, 2, 1]), np.ones((5, 3), bool)
    flows, slots, linear = (rng.normal(size=shape) for shape in [(5, 5), (3, 3), (5, 3)])
    problem, multipliers = (
        Problem(flows, slots, slots.diagonal(), linear, capacities),
        rng.random((9, 9)),
    )
    table[3:] = np.eye(2, 3)
    node = {
        "slot_colours": [*range(9)],
        "item_colours": [*range(9)],
        "multipliers": multipliers.tolist(),
    }

    def form(i, b, j, c):
        alone = linear[i, b] + flows[i, 3:] @ slots[b, :2] + flows[3:, i] @ slots[:2, b]
        cost = flows[i, j] * slots[b, c] + alone * ((i, b) == (j, c))
        return cost - multipliers[3 * b + c, 3 * i + j]

    pairs, every = [*np.ndindex(3, 3)], oracles.assignments([1, 1, 1])
    matrix = np.array([[form(*p, *q) + form(*q, *p) for q in pairs] for p in pairs]) / 2
    span = linalg.orth(np.eye(3)[every].reshape(-1, 9).T)
    constant = np.vdot(flows[3:, 3:], slots[:2, :2]) + linear[3:].trace()
    value = constant + 3 * linalg.eigvalsh(span.T @ matrix @ span)[0]
    assert value <= min(problem.cost(np.append(chosen, [0, 1])) for chosen in every)
    assert_sharp(functools.partial(check_dnn, node, problem, table), value)


def word_patterns(symbols, u, i, j):
    places = Counter(
        (q, (y == z != x, x == z != y, x == y != z, x != y != z != x))
        for q, x, y, z in zip(symbols, u, i, j, strict=True)
    )
    kinds = np.eye(4, dtype=bool).tolist()
    return tuple(places[q, tuple(only)] for q in sorted(set(symbols)) for only in kinds)


def subset_patterns(u, i, j):
    only = u - i - j, i - u - j, j - u - i
    return tuple(map(len, (*only, (i & j) - u, (u & j) - i, (u & i) - j)))


def points_of(name):
    """The vertices, the patterns of three, and the distances of two in the factors."""
    numbers = [int(word) for word in name[name.index("(") + 1 : -1].split(",")]
    if name[0] in "JK":
        sets = [*map(set, itertools.combinations(range(numbers[0]), numbers[1]))]
        return sets, subset_patterns, lambda u, i: (len(u - i),)
    patterns = functools.partial(word_patterns, numbers)
    words = [*itertools.product(*map(range, numbers))]
    return words, patterns, lambda u, i: patterns(u, i, i)[::4]


@pytest.mark.parametrize("relaxation", ["dnn", "three-point"])
@pytest.mark.parametrize(
    ("name", "sizes", "is_cut"),
    [
        ("GH(2)", [1, 1, 0], True),
        ("GH(2,2)", [1, 1, 2], True),
        ("GH(3,2)", [2, 3, 1], False),
        ("GH(3,2)", [4, 2, 0], True),
        ("GH(2,2,2)", [3, 5], False),
        ("J(4,2)", [2, 2, 2], True),
        ("K(4,2)", [1, 5], False),
        ("J(5,4)", [2, 3], False),
    ],
)
def test_a_family_proof(name, sizes, is_cut, relaxation):
    (points, patterns, distances), rng = points_of(name), np.random.default_rng(1)
    n, k, apart = len(points), len(sizes), 2 if name[0] == "K" else 1
    every = np.array([*np.ndindex(*[k] * n)])
    every = every[(np.eye(k)[every].sum(axis=1) == sizes).all(axis=1)]
    kind = functools.cache(lambda some: patterns(*(points[x] for x in (some * 3)[:3])))
    cost = {
        ((u, a), (j, c)): 1.0
        for u, j in itertools.permutations(range(n), 2)
        for a, c in itertools.combinations(range(2 if is_cut else k), 2)
        if sum(distances(points[u], points[j])) == apart
    }
    # A positive mean moves the least eigenvalue off the constants, and a negative one onto them.
    for mean in (0.5, -0.5):
        if relaxation == "dnn":
            relations = [[distances(x, y) for y in points] for x in points]
            forms = {key: rng.normal(mean, 0.3, (k, k)) for key in relations[0][::-1]}
            open_slots = np.flatnonzero(sizes).tolist()
            shares = {(i, b): 1 / len(open_slots) / sizes[b] for i in range(n) for b in open_slots}
            views = [([], 1, lambda i, b, j, c, f=forms, r=relations: f[r[i][j]][b, c], shares)]
        else:
            triples = itertools.product([0], range(1, n), range(1, n))
            forms = {kind(triple): rng.normal(mean / n, 0.3 / n, (k, k, k)) for triple in triples}
            views = views_of(0, n, forms, kind, n, k)
        proof = {
            "relaxation": relaxation,
            "relations": [*map(list, forms)],
            "forms": [form.ravel().tolist() for form in forms.values()],
        }
        check = functools.partial(check_family, proof, family_named(name), sizes, is_cut)
        assert_sharp(check, threshold(every, cost, views, kind))
