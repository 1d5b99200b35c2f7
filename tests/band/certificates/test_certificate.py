import json
import random
import subprocess
import sys
import time

import networkx as nx
import pytest

import cohalg
from cohalg.band.certificates.file import CertificateFile
from cohalg.band.certificates.transcript import transcribe
from cohalg.band.lower.cuts.eigenvalues import family_eigenvalue_bound
from support import family


def bounds(result):
    return result.lower, result.upper


@pytest.mark.parametrize(
    ("name", "method", "basis"),
    [
        ("Q 4", "eig", "checked"),
        ("Q 4", "cop", "checked"),
        ("Q 4", "fix", "checked"),
        ("K 6 2", "fix", "checked"),
        ("H 3 3", "branch", "checked"),
        ("Q 4", "exact", "replayed"),
        ("K 6 2", "exact", "replayed"),
        ("K 7 3", "prefix", "replayed"),
        ("H 1 1", "auto", "checked"),
        ("K 4 2", "fix", "checked"),
    ],
)
def test_each_method_writes_a_certificate_that_verifies(tmp_path, name, method, basis):
    result = cohalg.bandwidth(family(name), method, certificate=tmp_path / "proof")
    verdict = cohalg.verify(tmp_path / "proof")
    assert (verdict.reason, verdict.basis, bounds(verdict)) == ("", basis, bounds(result))


@pytest.mark.parametrize("method", ["auto", "fix", "branch", "exact"])
def test_a_proof_on_one_component_in_a_compressed_file(tmp_path, method):
    union = nx.disjoint_union(nx.path_graph(4), nx.circulant_graph(9, [1, 3]))
    graph = cohalg.Graph(13, list(union.edges), name="K(13,1)")
    result = cohalg.bandwidth(graph, method, certificate=tmp_path / "proof.gz")
    assert (tmp_path / "proof.gz").read_bytes()[:2] == b"\x1f\x8b"
    assert bounds(cohalg.verify(tmp_path / "proof.gz")) == bounds(result)


def test_resuming_goes_on_and_never_goes_back(tmp_path):
    graph, path = cohalg.hypercube(4), tmp_path / "proof"
    cohalg.bandwidth(graph, "qap", certificate=path)
    weaker = cohalg.bandwidth(graph, "eig", resume=path)
    assert (weaker.lower, weaker.lower_method, weaker.bounds) == (6, "qap", {"eig": 5})
    assert cohalg.bandwidth(graph, "eig", certificate=path).lower == 5
    assert bounds(cohalg.verify(path)) == (6, 7)
    assert cohalg.bandwidth(graph, "fix", resume=path, certificate=tmp_path / "new").optimal
    assert [bounds(cohalg.verify(p)) for p in (path, tmp_path / "new")] == [(6, 7), (7, 7)]


def test_only_a_valid_certificate_for_this_graph_is_resumed(tmp_path):
    path = tmp_path / "proof"
    cohalg.bandwidth(cohalg.hypercube(4), "eig", certificate=path)
    with pytest.raises(cohalg.InputError, match="another graph"):
        cohalg.bandwidth(cohalg.hamming(2, 4), resume=path)
    path.write_text(forged := json.dumps({**json.loads(path.read_text()), "lower": 7}))
    with pytest.raises(cohalg.InputError, match="not a valid certificate"):
        cohalg.bandwidth(cohalg.hypercube(4), resume=path)
    assert path.read_text() == forged
    cohalg.bandwidth(cohalg.hypercube(4), "eig", certificate=path)
    assert bounds(cohalg.verify(path)) == (5, 7)


@pytest.mark.parametrize("keyword", ["resume", "certificate"])
@pytest.mark.parametrize("listed", [True, False])
def test_a_proof_from_parameters_outlives_a_run_on_the_same_edges(tmp_path, keyword, listed):
    graph, path = cohalg.hypercube(4), tmp_path / "proof"
    plain = cohalg.Graph(graph.n, graph.edges, name="edges")
    CertificateFile(path, graph).save(
        {
            "lower": 5,
            "proof": transcribe(None, family_eigenvalue_bound(graph)[1]),
            "upper": graph.n - 1,
            "ordering": [*range(graph.n)],
        }
    )
    content = json.loads(path.read_text())
    if not listed:
        del content["graph"]["edges"]
    path.write_text(json.dumps(content))
    for method, lower, name in (("eig", 5, graph.name), ("exact", 7, plain.name)):
        cohalg.bandwidth(plain, method, heuristic="rcm", jobs=1, **{keyword: path})
        verdict = cohalg.verify(path)
        assert (verdict.reason, verdict.lower, verdict.graph) == ("", lower, name)


def test_the_file_verifies_after_a_kill_at_any_moment(tmp_path):
    path, moments, best = tmp_path / "proof", random.Random(0), (0, 35)
    line = [sys.executable, "-m", "cohalg_cli", "bandwidth", "K", "7", "3", "--method", "branch"]
    for _ in range(4):
        flag = "--resume" if path.exists() else "--certificate"
        with subprocess.Popen([*line, flag, path], stdout=subprocess.DEVNULL) as process:
            time.sleep(moments.uniform(0.3, 4))
            process.kill()
        if path.exists():
            verdict = cohalg.verify(path)
            assert verdict.valid and verdict.lower >= best[0] and verdict.upper <= best[1]
            best = bounds(verdict)
    result = cohalg.bandwidth(
        family("K 7 3"), **{"resume" if path.exists() else "certificate": path}
    )
    assert bounds(result) == bounds(cohalg.verify(path)) == (14, 14)
