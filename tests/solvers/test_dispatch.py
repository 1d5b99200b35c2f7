import dataclasses
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import cohalg
import suite
from cohalg.solvers import admm, interior
from cohalg.solvers.safe import Multipliers
from cohalg_cli.main import main


def on_a_cycle(n, seed):
    flow = np.triu(np.random.default_rng(seed).integers(1, 100, (n, n)), 1)
    cycle = np.roll(np.eye(n), 1, axis=0)
    return flow + flow.T, cycle + cycle.T


def spoil(monkeypatch, back_end, status, iterations=2):
    """Make a back end give up after a few iterations."""
    run = back_end.run

    def spoilt(model, request):
        answer = run(model, dataclasses.replace(request, max_iterations=iterations))
        return dataclasses.replace(answer, status=status)

    monkeypatch.setattr(back_end, "run", spoilt)


@pytest.mark.parametrize(("n", "seed", "optimum"), [(11, 0, 380), (13, 3, 464), (9, 1, 424)])
def test_clarabel_copes_with_equations_that_the_face_makes_dependent(n, seed, optimum):
    bound = cohalg.solve(cohalg.reduce.qap(*on_a_cycle(n, seed)), "clarabel")
    assert (bound.status, bound.note) == ("converged", "")
    assert optimum - 1e-2 < bound.lower <= optimum


def test_dependent_equations_that_contradict_each_other_are_kept():
    rows = [(np.eye(2), "==", 1), (np.diag([1, 0]), "==", 1), (np.diag([0, 1]), "==", 0.5)]
    assert cohalg.solve(cohalg.reduce.sdp(np.eye(2), rows), "clarabel").status == "infeasible"


@pytest.mark.parametrize("status", ["stalled", "inaccurate", "panic"])
def test_auto_goes_on_with_admm(status, monkeypatch):
    def panic(model, request):
        raise cohalg.SolverError("Clarabel failed")

    spoil(monkeypatch, interior, status)
    if status == "panic":
        monkeypatch.setattr(interior, "run", panic)
    model, expected = suite.case("real")
    bound = cohalg.solve(model)
    assert (bound.solver, bound.status, bound.note) == ("admm", "converged", "")
    assert bound.lower == pytest.approx(expected, rel=1e-4)


def test_auto_goes_on_with_clarabel(monkeypatch):
    spoil(monkeypatch, admm, "stalled")
    bound = cohalg.solve(cohalg.reduce.qap(*on_a_cycle(11, 0)), threshold=379)
    assert (bound.solver, round(bound.lower)) == ("clarabel", 380)


@pytest.mark.parametrize(("first", "second"), [(8, 1), (1, 200)])
def test_auto_keeps_the_better_of_two_stalled_bounds(first, second, monkeypatch):
    spoil(monkeypatch, interior, "stalled", first)
    spoil(monkeypatch, admm, "stalled", second)
    model = cohalg.reduce.qap(*on_a_cycle(9, 1))
    better = max((cohalg.solve(model, s) for s in ("clarabel", "admm")), key=lambda b: b.lower)
    bound = cohalg.solve(model)
    assert (bound.lower, bound.solver, bound.status) == (better.lower, better.solver, "stalled")
    assert "solver auto" in better.note
    assert "stalled" in bound.note
    assert "solver auto" not in bound.note


def test_a_short_solve_does_not_look_gap_free(monkeypatch):
    def stall(model, request):
        return interior.Answer(np.zeros(model.dimension), Multipliers.zeros(model), "stalled", 1)

    monkeypatch.setattr(interior, "run", stall)
    bound = cohalg.solve(cohalg.reduce.sdp(np.eye(2), [(np.eye(2), "==", 1)]), "clarabel")
    assert (bound.value, bound.lower) == (0, pytest.approx(1))
    result = cohalg.qap(*on_a_cycle(5, 0), np.ones((5, 5)), solver="clarabel")
    assert (result.status, result.value, result.lower) == ("stalled", 0, 5)
    assert "stalled" in result.note


@pytest.mark.parametrize("line", ["mincut Q 3 --sizes 2,3,3", "partition Q 3 --sizes 4,4"])
def test_the_commands_show_the_note(line, capsys):
    main([*line.split(), "--time-limit", "1e-9", "--json"])
    record = json.loads(capsys.readouterr().out)
    assert record["note"].startswith("the time ran out")
    assert record["value"] is None
    main([*line.split(), "--time-limit", "1e-9"])
    assert "the time ran out" in capsys.readouterr().out
    main(line.split())
    assert "note" not in capsys.readouterr().out


@pytest.mark.parametrize("seed", [0, 1, 3, 9, 10, 12, 18])
def test_auto_is_as_good_as_the_better_back_end(seed):
    rng, n = np.random.default_rng(seed), 8 + seed % 4
    steps = np.subtract.outer(range(n), range(n)) % n
    distance = rng.integers(0, 10, n)[steps]
    model = cohalg.reduce.qap(on_a_cycle(n, seed)[seed % 2], distance + distance.T)
    best = max(cohalg.solve(model, s, max_iterations=600).lower for s in ("clarabel", "admm"))
    bound = cohalg.solve(model)
    assert bound.status == "converged"
    assert bound.lower >= best - 1e-3 * max(1, abs(best))


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        (cohalg.reduce.Assignment([[1]], [[1]]), r"solve\(cohalg.reduce.assignment\(problem"),
        ("esc16a.dat", "read_qap"),
        (Path("esc16a.dat"), "read_qap"),
        (np.eye(2), "not ndarray.*sdp"),
    ],
)
def test_what_is_no_model_gets_the_call_to_use(given, advice):
    with pytest.raises(cohalg.InputError, match=advice):
        cohalg.solve(given)


@pytest.mark.parametrize(
    "option",
    [{"max_iterations": 2.5}, {"tolerance": "a"}, {"threshold": np.nan}, {"start": [0]}],
)
def test_a_bad_option_is_refused(option):
    with pytest.raises(cohalg.InputError, match="must be"):
        cohalg.solve(suite.case("real")[0], **option)


@pytest.mark.parametrize("solver", ["clarabel", "admm", "scs"])
def test_sage_s_numbers_and_a_float_for_a_count_are_taken(solver):
    cohalg.hypercube(2).group.order  # noqa: B018  (it starts Sage, with the signals guarded)
    from sage.rings.integer import Integer
    from sage.rings.real_double import RDF

    one, third = Integer(1), Integer(1) / 3
    eye = cohalg.reduce.kron([[one]], [[one, 0], [0, one]])
    cost = third * eye + cohalg.reduce.kron([[one]], [[third, 0], [0, RDF(2)]]) * one
    model = cohalg.reduce.sdp(
        cost, [(eye, "==", third)], trace_bound=one, seed=one, memory_limit=one * 10**9
    )
    options = {"tolerance": one / 10**6, "threshold": one, "time_limit": 60 * one}
    for count in (1e4, 10**4 * one):
        bound = cohalg.solve(model, solver, max_iterations=count, **options)
        assert type(bound.lower) is float
        assert 0.22 < bound.lower <= Fraction(2, 9)
    with pytest.raises(cohalg.InputError, match="is 1/3"):
        cohalg.qap([[third]], [[one]])
