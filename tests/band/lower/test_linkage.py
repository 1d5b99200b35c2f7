"""Linked sets, against closed forms and Sage's exact bandwidth, and their check."""

import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from cohalg.band.lower.linkage import linkage_bound
from cohalg.certify.check import verify_document
from cohalg.certify.linkage import check_linkage
from small_graphs import sample

SAMPLE = Path(__file__).parents[2] / "reference" / "certificates-v2" / "linkage.json"


def relabelled(drawn):
    edges = np.array(nx.convert_node_labels_to_integers(drawn).edges)
    return cohalg.Graph(len(drawn), np.random.default_rng(0).permutation(len(drawn))[edges])


def accepted(graph, sets):
    try:
        check_linkage({"sets": sets}, graph.matrix() > 0, len(sets), lambda step: None)
    except cohalg.InputError:
        return False
    return True


def bound(graph, lower=1):
    proof = linkage_bound(graph, lower, math.isqrt(graph.n), 0, math.inf)
    assert proof is None or accepted(graph, [members.tolist() for members in proof.sets])
    return len(proof.sets) if proof else lower


@pytest.mark.parametrize("sides", [(3, 3), (5, 12), (8, 8), (9, 11), (16, 16), (12, 30)])
def test_a_grid_has_the_bandwidth_of_its_shorter_side(sides):
    assert bound(relabelled(nx.grid_2d_graph(*sides)), min(sides) - 2) == min(sides)


def test_the_bound_is_true_on_small_graphs():
    connected = [pair for pair in sample(25) if nx.is_connected(nx.Graph(pair[0].adjacency))]
    assert all(bound(graph) <= bandwidth for graph, bandwidth in connected)
    assert len(connected) > 5


def test_the_frozen_sample():
    verdict = cohalg.verify(SAMPLE)
    assert (verdict.valid, verdict.lower, verdict.upper, verdict.basis) == (True, 6, 6, "checked")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda sets: sets[1:], "do not prove"),
        (lambda sets: [sets[1], *sets[1:]], "overlap"),
        (lambda sets: [sets[0][:5], *sets[1:]], "fewer than 6 vertices"),
        (lambda sets: [[], *sets[1:]], "fewer than 6 vertices"),
        (lambda sets: [[0.0], *sets[1:]], "must hold integers"),
    ],
)
def test_damaged_sets_are_rejected(change, reason):
    content = json.loads(SAMPLE.read_text())
    content["proof"]["sets"] = change(content["proof"]["sets"])
    assert reason in verify_document(content).reason


def test_both_connection_and_paths_are_needed():
    three_paths = cohalg.Graph(9, [(v, v + 1) for v in range(9) if v % 3 < 2])
    assert not accepted(three_paths, [[0, 1, 2], [3, 4, 5], [6, 7, 8]])
    assert not accepted(three_paths, [[0, 3, 6], [1, 4, 7], [2, 5, 8]])


def test_paths_may_not_share_a_vertex():
    """Two triangles with a common vertex have two paths without a common edge."""
    bow_tie = cohalg.Graph(5, [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)])
    assert not accepted(bow_tie, [[0, 1], [3, 4]])


@settings(max_examples=50)
@given(st.permutations(range(9)))
def test_no_three_sets_are_linked_at_width_two(vertices):
    strip = cohalg.Graph(9, [(u, v) for u in range(9) for v in (u + 1, u + 2) if v < 9])
    assert not accepted(strip, [vertices[:3], vertices[3:6], vertices[6:]])
