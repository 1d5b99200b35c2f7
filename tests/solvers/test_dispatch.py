import dataclasses
import json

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
