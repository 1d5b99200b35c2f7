import itertools

import pytest

import cohalg
import oracles
from cohalg.band import driver
from cohalg.band.lower.cuts.rule import bandwidth_from_cut
from support import ROWS, family


@pytest.mark.parametrize("row", [r for r in ROWS if r["n"] <= 30], ids=lambda row: row["graph"])
def test_the_published_bounds_are_reached(row):
    graph = family(row["graph"])
    result = cohalg.bandwidth(graph, "fix")
    for method in ("eig", "qap", "fix"):
        assert row["recomputed"][method] <= result.bounds[method] <= row["reached"]["upper"]
    assert graph.width(result.ordering) == result.upper <= row["reached"]["upper"]


@pytest.mark.parametrize("method", ["eig", "qap", "fix", "auto"])
@pytest.mark.parametrize("name", ["H 1 1", "H 1 2", "H 1 6", "K 4 2", "K 3 2", "J 4 2", "GH 2 4"])
def test_small_and_degenerate_graphs(name, method):
    graph = family(name)
    result = cohalg.bandwidth(graph, method)
    assert result.lower <= oracles.bandwidth(graph) == result.upper
    assert result.optimal or method == "eig"


def test_the_rule_is_the_least_width_that_can_hold_the_cut():
    for middle, cut in itertools.product(range(4), range(1, 30)):
        lengths = sorted(middle + 1 + i + j for i in range(30) for j in range(30))
        assert bandwidth_from_cut(middle, cut) == lengths[cut - 1]
        assert bandwidth_from_cut(middle, cut - 0.999) == lengths[cut - 1]
    assert bandwidth_from_cut(5, float("nan")) == bandwidth_from_cut(5, -1e-9) == 0


def test_progress_shows_bounds_that_only_tighten():
    seen = []
    result = cohalg.bandwidth(cohalg.hypercube(4), "fix", progress=seen.append)
    assert [step.lower for step in seen] == sorted(step.lower for step in seen)
    assert (seen[-1].lower, seen[-1].upper) == (result.lower, result.upper) == (7, 7)


def test_an_interrupt_carries_the_best_so_far():
    def interrupt(step):
        if step.lower >= 5:
            raise KeyboardInterrupt

    with pytest.raises(cohalg.Interrupted) as caught:
        cohalg.bandwidth(cohalg.hypercube(4), "fix", progress=interrupt)
    assert (caught.value.result.lower, caught.value.result.status) == (5, "interrupted")


@pytest.mark.parametrize(
    "option",
    [{"method": "x"}, {"heuristic": "x"}, {"solver": "x"}, {"jobs": 0}, {"time_limit": -1}],
)
def test_bad_options(option):
    with pytest.raises(cohalg.InputError):
        cohalg.bandwidth(cohalg.hypercube(2), **option)


def test_a_family_that_is_slow_to_list_keeps_the_bound_from_its_parameters(monkeypatch, tmp_path):
    graph, path = cohalg.johnson(8, 3), tmp_path / "proof.json"
    plain = cohalg.bandwidth(graph, "three-point", heuristic="rcm", jobs=1)
    monkeypatch.setattr(driver, "_SLOW_TO_LIST", 0)
    early = cohalg.bandwidth(graph, "three-point", heuristic="rcm", jobs=1, certificate=path)
    verdict = cohalg.verify(path)
    assert (
        (early.lower, early.upper) == (verdict.lower, verdict.upper) == (plain.lower, plain.upper)
    )
    assert early.bounds["three-point"] == early.lower and not early.notes
