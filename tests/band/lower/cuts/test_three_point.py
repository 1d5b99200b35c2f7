import json
import math
from pathlib import Path

import numpy as np
import pytest

import cohalg
from support import family

SAMPLES = Path(__file__).parents[3] / "reference" / "certificates-v2"


@pytest.mark.parametrize(("name", "lower"), [("H 3 4", 29), ("K 9 3", 51), ("H 3 6", 95)])
def test_known_bounds_with_their_certificates(tmp_path, name, lower):
    result = cohalg.bandwidth(
        family(name), "three-point", heuristic="rcm", certificate=tmp_path / "f"
    )
    assert (
        result.lower == result.bounds["three-point"] == cohalg.verify(tmp_path / "f").lower == lower
    )


def test_a_relabelled_graph_does_as_well(tmp_path):
    graph = cohalg.Graph(64, np.random.default_rng(0).permutation(64)[family("H 3 4").edges])
    result = cohalg.bandwidth(graph, "three-point", heuristic="rcm", certificate=tmp_path / "f")
    assert result.lower == cohalg.verify(tmp_path / "f").lower == 29


def test_a_family_too_large_to_list(tmp_path):
    graph, path = cohalg.johnson(200, 3), tmp_path / "f"
    weak = cohalg.bandwidth(graph, "eig", certificate=path)
    assert cohalg.verify(path).lower == weak.lower
    result = cohalg.bandwidth(graph, "three-point", resume=path)
    verdict = cohalg.verify(path)
    assert (result.upper, result.ordering, result.optimal, verdict.upper) == (
        None,
        None,
        False,
        None,
    )
    assert verdict.lower == result.lower > 1.25 * weak.lower
    assert cohalg.bandwidth(graph, "eig", resume=path).lower == result.lower
    with pytest.raises(cohalg.LimitError, match="too large to list"):
        cohalg.bandwidth(graph, "fix")


@pytest.mark.parametrize("d", [10, 30, 200])
def test_the_eigenvalue_bound_on_a_hypercube_stays_under_harpers_value(d, tmp_path):
    result = cohalg.bandwidth(
        cohalg.hypercube(d), "eig", heuristic="rcm", certificate=tmp_path / "f"
    )
    harper = sum(math.comb(m, m // 2) for m in range(d))
    assert 2**d // d < cohalg.verify(tmp_path / "f").lower == result.lower < harper


@pytest.mark.parametrize("name", ["three-point", "family"])
def test_the_frozen_samples_prove_their_bounds_and_no_more(name, tmp_path):
    content = json.loads((SAMPLES / f"{name}.json").read_text())
    assert cohalg.verify(SAMPLES / f"{name}.json").lower == content["lower"]
    (tmp_path / "f").write_text(
        json.dumps({**content, "lower": content["lower"] * 1001 // 1000 + 1})
    )
    assert not cohalg.verify(tmp_path / "f").valid
