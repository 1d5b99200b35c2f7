from pathlib import Path

import numpy as np
import pytest

import cohalg


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my path.csv").write_text("from,to\nbob,eve\nann,bob\neve,Zoë\n", encoding="utf-8")
    Path("two.g6").write_text("Bw\nIheA@GUAo\n")


def test_a_relabelled_file_matches_its_family(cli):
    edges = np.random.default_rng(0).permutation(21)[cohalg.kneser(7, 2).edges]
    np.savetxt("kneser.txt", edges)
    found, known = (cli(f"orbitals {graph} --json").record for graph in ("kneser.txt", "K 7 2"))
    assert (found["group_order"], found["rank"]) == (known["group_order"], known["rank"])
    found, known = (
        cli(f"mincut {graph} --sizes 7,8,6 --json").record for graph in ("kneser.txt", "K 7 2")
    )
    assert found["value"] == pytest.approx(known["value"], abs=1e-3)


def test_index(cli):
    assert cli("orbitals two.g6 --index 1 --json").record["group_order"] == 120


@pytest.mark.parametrize("graph", ["'my path.csv'", "my path.csv --format EDGES"])
def test_output_has_the_files_own_names(cli, graph):
    assert cli(f"bandwidth {graph} --method eig --heuristic rcm --output order").status == 0
    names = Path("order").read_text(encoding="utf-8").splitlines()
    assert ["ann", "bob", "eve", "Zoë"] in (names, names[::-1])


def test_output_after_an_interruption(cli, monkeypatch):
    result = cohalg.bandwidth(cohalg.hypercube(2), "eig", heuristic="rcm")

    def interrupt(*_, **__):
        raise cohalg.Interrupted(result)

    monkeypatch.setattr(cohalg, "bandwidth", interrupt)
    assert cli("bandwidth Q 2 --output order").status == 130
    assert np.loadtxt("order").tolist() == list(result.ordering)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("orbitals two.g6", "holds 2 graphs: pick one with --index"),
        ("orbitals two.g6 --index 2", "no index 2"),
        ("orbitals two.g6 --format mtx", "two.g6, line 1"),
        ("orbitals two.g6 --format pdf", "no format 'pdf'"),
        ("orbitals missing.mtx", "no such file"),
        ("orbitals .", "cannot read"),
        ("orbitals Q 3 --index 0", "are for files"),
        ("bandwidth missing.mtx --output nowhere/order", "folder does not exist"),
    ],
)
def test_refusals(cli, line, cause):
    status, out, err = cli(line)
    assert (status, out) == (2, "")
    assert cause in err
