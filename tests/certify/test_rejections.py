import gzip
import json
import math
import subprocess
import sys

import pytest

import cohalg
from cohalg.certify import document
from cohalg.certify.check import verify_document
from support import family

FROZEN = {
    "ball": (3, 3, "checked"),
    "eigenvalue": (4, 5, "checked"),
    "cut": (7, 7, "checked"),
    "reflections": (4, 4, "replayed"),
    "stabilizers": (5, 5, "replayed"),
    "prefix": (5, 5, "replayed"),
}


def reason(verdict):
    assert (verdict.valid, verdict.lower, verdict.upper, verdict.basis) == (False, None, None, "")
    return verdict.reason


def loosened(content):
    """Drop the family's name and worsen the ordering, so that only the proof can object."""
    graph = content["graph"]
    u, v = graph["edges"][0]
    ordering = [u, *(w for w in range(graph["n"]) if w not in (u, v)), v]
    return content | {"graph": graph | {"name": ""}, "ordering": ordering, "upper": graph["n"] - 1}


@pytest.mark.parametrize("name", FROZEN)
def test_version_1_still_verifies(samples, name):
    verdict = cohalg.verify(samples / f"{name}.json")
    assert (verdict.lower, verdict.upper, verdict.basis) == FROZEN[name]
    assert verdict.valid and verdict.family == (name != "ball")


def test_checking_loads_nothing_of_the_prover(samples):
    script = (
        "import sys; from cohalg_cli.main import main\n"
        "assert not any(main(['verify', path]) for path in sys.argv[1:]); print(*sys.modules)"
    )
    line = [sys.executable, "-c", script, *samples.iterdir()]
    loaded = set(subprocess.check_output(line, text=True).splitlines()[-1].split())
    assert "cohalg.certify.check" in loaded
    stages = {f"cohalg.{name}" for name in ("band", "groups", "reduce", "schemes", "solvers")}
    assert not loaded & {"sage", "passagemath_gap", "clarabel", "cvxpy", "numba", *stages}


@pytest.mark.parametrize("name", FROZEN)
def test_better_bounds_are_rejected(load, name):
    content = load(name)
    lower, upper = content["lower"], content["upper"]
    assert "above the upper bound" in reason(verify_document(content | {"upper": upper - 1}))
    raised = reason(verify_document(loosened(content) | {"lower": lower + 1}))
    assert f"not prove the lower bound {lower + 1}" in raised


@pytest.mark.parametrize(
    ("name", "key", "cause"),
    [
        ("cut", "threshold", "node "),
        ("reflections", "width", "has a model"),
        ("stabilizers", "width", "has a model"),
        ("prefix", "width", "can still begin"),
    ],
)
def test_a_proof_cannot_be_stretched(load, name, key, cause):
    content = load(name)
    content["proof"][key] += 4 if name == "cut" else 1
    assert cause in reason(verify_document(content))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("ball", "do not prove"), ("eigenvalue", "not prove"), ("cut", "not an automorphism")],
)
def test_a_removed_edge_is_missed(load, name, cause):
    content = loosened(load(name))
    del content["graph"]["edges"][1:3]
    assert cause in reason(verify_document(content))


def leaf(proof):
    return next(node for node in proof["nodes"] if "allowed" in node)


def set_multipliers(value):
    def change(proof):
        for entry in leaf(proof)["multipliers"]:
            entry[4] = value

    return change


def swap(n):
    return [1, 0, *range(2, n)]


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("cut", lambda p: p["nodes"].pop(), "a branch is missing"),
        ("cut", lambda p: p["nodes"].remove(leaf(p)), "node 2: "),
        ("cut", lambda p: p["nodes"].append({}), "after its last case"),
        ("cut", lambda p: leaf(p).clear(), "propagation does not refute"),
        ("cut", lambda p: leaf(p).update(allowed=[3] * 16), "does not cover"),
        ("cut", lambda p: p["nodes"][0]["generators"].append(swap(16)), "not an automorphism"),
        ("cut", lambda p: p["nodes"][0]["generators"].append([0] * 16), "not a permutation"),
        ("cut", lambda p: p["nodes"][1].update(p["nodes"][0]), "changes the case"),
        ("cut", lambda p: p["nodes"][0].update(vertex=-1), "must be an integer"),
        ("cut", lambda p: p["nodes"][0].update(part=True), "must be an integer"),
        ("cut", set_multipliers(-1e-9), "is negative"),
        ("cut", set_multipliers(math.nan), "not a finite number"),
        ("cut", set_multipliers(10**400), "not a finite number"),
        ("cut", set_multipliers(0), "do not prove"),
        ("prefix", lambda p: p["generators"].append(swap(10)), "not an automorphism"),
        ("prefix", lambda p: p.update(depth=1), "can still begin"),
        ("stabilizers", lambda p: p["generators"].append(swap(10)), "not an automorphism"),
        ("stabilizers", lambda p: p["stabilizers"][0].update(vertex=1), "moves its vertex"),
        ("reflections", lambda p: p["reflections"][0].pop(), "not an automorphism"),
        ("reflections", lambda p: p.update(generators=[[*range(8)]]), "cannot be combined"),
        ("reflections", lambda p: p["reflections"].append([[0, 1], [1, 2]]), "overlap"),
        (
            "reflections",
            lambda p: p.update(reflections=[[[v, 7 - v] for v in (0, 1, 2, 4)]]),
            "crossing edge",
        ),
        (
            "reflections",
            lambda p: p["reflections"].append([pair[::-1] for pair in p["reflections"][0]]),
            "form a cycle",
        ),
        ("ball", lambda p: p.update(centre=1), "do not prove"),
        ("ball", lambda p: p.update(kind=[]), "no known kind"),
        ("ball", lambda p: p["vertices"].append(0), "repeat"),
    ],
)
def test_a_false_step_is_rejected(load, name, change, cause):
    content = load(name)
    change(content["proof"])
    assert cause in reason(verify_document(content))


@pytest.mark.parametrize(
    "name",
    ["H 2 3", "H 99 1", "Q 3", "GH 2 1 4 3", "J 5 2", "J 6 4", "J 3 3", "K 6 2", "K 5 3", "K 4 1"],
)
def test_a_family_name_is_a_claim(load, name):
    graph = family(name)
    about = {"name": graph.name, "n": graph.n, "edges": graph.edges.tolist()}
    content = load("ball") | {"ordering": [*range(graph.n)], "upper": graph.n - 1}
    content |= {"lower": 0, "proof": None}
    assert verify_document(content | {"graph": about}).family
    edges = about["edges"]
    absent = [[u, v] for v in range(graph.n) for u in range(v) if [u, v] not in edges][:1]
    others = [{"n": graph.n + 1}, {"name": f"Q({10**17})"}, {"name": f"J({10**17},{10**9})"}]
    others += [{"edges": e} for e in (edges[1:], edges[1:] + absent, edges + absent) if e != edges]
    for other in others:
        assert "the graph is not" in reason(verify_document(content | {"graph": about | other}))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-9], "truncated"),
        (lambda text: b"", "truncated"),
        (lambda text: b"\xff\x00\x81", "not JSON"),
        (lambda text: gzip.compress(text)[:-9], "truncated"),
        (lambda text: gzip.compress(b" " * 10**6), "the limit"),
        (lambda text: b"[" * 50_000, "nested too deeply"),
        (lambda text: b"[]", "not a cohalg"),
        (lambda text: text.replace(b'"version": 1', b'"version": 3'), "version 3 is newer"),
        (lambda text: text.replace(b'"lower": 7', b'"lower": 6, "lower": 7'), "same key twice"),
        (lambda text: text.replace(b'"lower": 7', b'"lower": NaN'), "NaN"),
        (lambda text: text.replace(b'"lower": 7', b'"lower": 7.0'), "must be an integer"),
        (lambda text: text.replace(b'"n":16', b'"n":10000000000'), "number of vertices"),
        (lambda text: text.replace(b"[0,1],", b"[0,1],[1,0],"), "repeated edge"),
    ],
)
def test_a_damaged_file_is_invalid(samples, tmp_path, monkeypatch, damage, cause):
    monkeypatch.setattr(document, "MAX_BYTES", 10**5)
    (tmp_path / "f").write_bytes(damage((samples / "cut.json").read_bytes()))
    assert cause in reason(cohalg.verify(tmp_path / "f"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_save_the_file_again(load, tmp_path, encoding):
    text = json.dumps(load("cut"), indent=2, sort_keys=True)
    (tmp_path / "f").write_text(text, encoding, newline="\r\n")
    assert cohalg.verify(tmp_path / "f").lower == 7


def test_a_tree_may_be_deeper_than_the_stack(load):
    content = load("cut")
    depth = sys.getrecursionlimit()
    content["proof"]["nodes"][-1:] = [{"vertex": 0, "part": 0, "generators": []}, {}] * depth + [{}]
    assert verify_document(content).valid
