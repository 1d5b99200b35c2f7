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


@pytest.mark.parametrize(
    "line",
    [
        "orbitals {}",
        "algebra {}",
        "mincut {} --sizes 1,1,2",
        "partition {} --sizes 2,2",
        "bandwidth {} --method eig --heuristic rcm",
    ],
)
def test_each_command_says_how_it_read_the_graph(cli, line):
    Path("r.csv").write_text('"","V1","V2"\n"1",1,2\n"2",2,3\n"3",3,4\n')
    notes = [
        "skipped line 1, the header 'V1 V2'",
        "skipped column 1: the edges are in columns 2 and 3",
    ]
    assert cli(line.format("r.csv --json")).record["inputs"] == [
        {"file": "r.csv", "format": "edges", "sizes": {"vertices": 4, "edges": 3}, "notes": notes}
    ]
    table = " ".join(cli(line.format("r.csv")).out.split())
    assert table.endswith("Read r.csv as edges: 4 vertices, 3 edges; " + "; ".join(notes))
    assert "Read" not in cli(line.format("Q 2")).out


@pytest.mark.parametrize(
    ("line", "content", "format", "sizes"),
    [
        ("algebra --group f", "(1,2,3)\n(1,2)", "cycles", {"points": 3, "generators": 2}),
        ("algebra --relations f", "[0 1]\n[1 0]", "matrix", {"points": 2, "relations": 2}),
        ("qap f", "2\n0 1 1 0\n0 2 2 0", "qaplib", {"facilities": 2, "matrices": 2}),
    ],
)
def test_other_files_are_reported_too(cli, line, content, format, sizes):
    Path("f").write_text(content)
    expected = {"file": "f", "format": format, "sizes": sizes, "notes": []}
    assert cli(f"{line} --json").record["inputs"] == [expected]
    assert f"f as {format}" in cli(line).out
