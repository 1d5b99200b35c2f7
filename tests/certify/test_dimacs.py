import json
import shutil
import subprocess
from pathlib import Path

import pytest
from pysat.formula import CNF
from pysat.solvers import Cadical153

import cohalg
from cohalg.certify.check import verify_document
from cohalg_cli.main import main

REFERENCE = Path(__file__).parents[1] / "reference"
FORMULAS = [
    REFERENCE / "certificates-v1" / "reflections.json",
    REFERENCE / "certificates-v1" / "stabilizers.json",
    REFERENCE / "certificates-v2" / "cuts.json",
    REFERENCE / "certificates-v2" / "counted.json",
]


def has_model(path):
    with Cadical153(bootstrap_with=CNF(from_file=str(path))) as solver:
        return solver.solve()


def widened(content):
    """The same claim for the next width, with an ordering that does not contradict it."""
    n, (u, v) = content["graph"]["n"], content["graph"]["edges"][0]
    ordering = [u, *(w for w in range(n) if w not in (u, v)), v]
    proof = content["proof"] | {"width": content["proof"]["width"] + 1}
    if "cuts" in proof:
        proof["cuts"] = [t for t in proof["cuts"] if t + proof["width"] < n]
    return content | {"proof": proof, "ordering": ordering, "upper": n - 1}


@pytest.mark.parametrize(("name", "bandwidth"), [("cuts", 31), ("counted", 43), ("closures", 22)])
def test_version_2_verifies_and_cannot_be_stretched(name, bandwidth):
    path = REFERENCE / "certificates-v2" / f"{name}.json"
    verdict = cohalg.verify(path)
    assert (verdict.lower, verdict.upper, verdict.basis) == (bandwidth, bandwidth, "replayed")
    reason = verify_document(widened(json.loads(path.read_text()))).reason
    assert "has a model" in reason or "can still begin" in reason


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cuts": []}, "the cuts are none"),
        ({"cuts": [0]}, "the cuts are none"),
        ({"cuts": [34]}, "the cuts must hold"),
        ({"closed": 1}, "true or false"),
        ({"symmetries": [[v ^ 1 for v in range(64)]]}, "neither keeps nor reverses"),
        ({"symmetries": [[1, 0, *range(2, 64)]]}, "not an automorphism"),
        ({"reflections": [], "generators": [[*range(64)]]}, "cannot be combined"),
    ],
)
def test_faulty_keys_are_named(change, cause):
    content = json.loads(FORMULAS[2].read_text())
    assert cause in verify_document(content | {"proof": content["proof"] | change}).reason


def test_the_symmetries_count_towards_the_memory_limit(monkeypatch):
    monkeypatch.setattr("cohalg.certify.formula.MEMORY_LIMIT", 2**22)
    content = json.loads(FORMULAS[2].read_text())
    assert verify_document(content).valid
    content["proof"]["symmetries"] *= 100
    assert "the formula" in verify_document(content).reason


@pytest.mark.parametrize("path", FORMULAS, ids=lambda path: path.stem)
def test_the_text_has_a_model_just_if_the_claim_is_false(path, tmp_path):
    false, out = tmp_path / "false.json", tmp_path / "out.cnf"
    assert main(["verify", str(path), "--cnf", str(out)]) == 0 and not has_model(out)
    false.write_text(json.dumps(widened(json.loads(path.read_text()))))
    assert main(["verify", str(false), "--cnf", str(out)]) == 1 and has_model(out)


@pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not installed")
@pytest.mark.parametrize("path", FORMULAS, ids=lambda path: path.stem)
def test_cadical_reads_it_strictly_and_refutes_it(path, tmp_path):
    assert main(["verify", str(path), "--cnf", str(tmp_path / "out.cnf")]) == 0
    done = subprocess.run(["cadical", "-q", "--strict", tmp_path / "out.cnf"], capture_output=True)
    assert (done.returncode, done.stdout) == (20, b"s UNSATISFIABLE\n")


def test_what_cannot_be_written_is_refused(tmp_path, samples, capsys):
    own, out = Path(shutil.copy(FORMULAS[0], tmp_path)), tmp_path / "out.cnf"
    for source, target, cause in [
        (samples / "prefix.json", out, "is no formula"),
        (own, own, "would overwrite"),
        (own, tmp_path / "absent" / "out.cnf", "does not exist"),
    ]:
        assert main(["verify", str(source), "--cnf", str(target)]) == 2
        assert cause in " ".join(capsys.readouterr().err.split())
    assert not out.exists() and cohalg.verify(own).valid
    own.write_text("{")
    assert main(["verify", str(own), "--cnf", str(out)]) == 1 and not out.exists()
