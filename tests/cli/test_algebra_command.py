import math

import numpy as np
import pytest

import cohalg
from support import data_path, family

J63 = [[1, 9, 9, 1], [1, 3, -3, -1], [1, -1, -1, 1], [1, -3, 3, -1]]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c4.g").write_text("(1,2,3,4)\n")
    (tmp_path / "swap.g").write_text("(1,2)\n")
    (tmp_path / "q8.g").write_text("(1,2,3,4)(5,6,7,8)\n(1,5,3,7)(2,8,4,6)\n")
    (tmp_path / "pentagon.txt").write_text(
        "0 1 2 2 1\n1 0 1 2 2\n2 1 0 1 2\n2 2 1 0 1\n1 2 2 1 0\n"
    )


def test_a_commutative_scheme(cli):
    record = cli("algebra J 6 3 --json").record
    assert (record["n"], record["rank"], record["commutative"]) == (20, 4, True)
    assert record["blocks"] == [{"size": 1, "multiplicity": m, "field": "R"} for m in (1, 5, 5, 9)]
    assert (record["valencies"], record["multiplicities"]) == (J63[0], [1, 5, 9, 5])
    assert repr(record["eigenmatrix"]) == repr(J63)
    assert ["5", "1", "3", "-3", "-1"] in cli("algebra J 6 3").rows


def test_fixed_points(cli):
    record = cli("algebra J 8 3 --fix 0,1 --json").record
    assert (record["n"], record["rank"], record["group_order"]) == (56, 220, 48)
    assert not record["commutative"]
    assert "eigenmatrix" not in record
    assert cli("algebra J 8 3 --fix 0,1 --closure --json").record["blocks"] == record["blocks"]


def test_a_group_alone(cli):
    blocks = cli("algebra --group q8.g --json").record["blocks"]
    assert [block["field"] for block in blocks] == list("RRRRH")
    assert ["H", "1", "1", "1"] in cli("algebra --group q8.g").rows
    assert cli("algebra --group q8.g --fix 0 --json").record["rank"] == 64


def test_complex_eigenvalues(cli):
    rows = cli("algebra --group c4.g --json").record["eigenmatrix"]
    values = [[complex(z["re"], z["im"]) for z in row] for row in rows]
    assert values == [[root**k for k in range(4)] for root in (1, 1j, -1j, -1)]
    assert ["1", "1", "0+1i", "-1", "0-1i"] in cli("algebra --group c4.g").rows


def test_a_group_is_checked_against_the_graph(cli):
    assert cli("algebra H 1 4 --group swap.g --json").record["rank"] == 10
    refused = cli("algebra Q 2 --group swap.g")
    assert (refused.status, refused.out) == (2, "")


def test_relations(cli):
    record = cli("algebra --relations pentagon.txt --json").record
    golden = (1 + 5**0.5) / 2
    np.testing.assert_allclose(record["eigenmatrix"][1], [1, golden - 1, -golden])
    assert cli("algebra --relations pentagon.txt --fix 0 --json").record["rank"] == 13


def test_relations_that_are_not_coherent(cli, tmp_path):
    (tmp_path / "path.txt").write_text("0 1 2\n1 0 1\n2 1 0\n")
    refused = cli("algebra --relations path.txt")
    assert refused.status == 2
    assert "path.txt: " in refused.err


def test_closure_and_group_differ_on_the_shrikhande_graph(cli):
    path = data_path("graphs/sr16622.g6")
    for flag, expected in [("", [3, 4]), ("--closure", [3, 3])]:
        records = [cli(f"algebra {path} --index {i} {flag} --json").record for i in range(2)]
        assert sorted(record["rank"] for record in records) == expected


def test_an_export_loads_back(cli):
    first = cli("algebra K 5 2 --fix 0 --seed 2 --export a.npz --json").record
    again = cli("algebra --relations a.npz --json").record
    assert (again["rank"], again["blocks"]) == (first["rank"], first["blocks"])
    assert cohalg.load_algebra("a.npz").fibres == first["fibres"]


def test_a_truncated_export_is_refused(cli, tmp_path):
    cli("algebra K 5 2 --export a.npz")
    (tmp_path / "a.npz").write_bytes((tmp_path / "a.npz").read_bytes()[:-50])
    refused = cli("algebra --relations a.npz")
    assert refused.status == 2
    assert "a.npz: " in refused.err
    assert "cut short" in refused.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "give a GRAPH"),
        ("Q 2 --relations pentagon.txt", "neither"),
        ("Q 2 --group c4.g --closure", "--closure"),
        ("--group c4.g --index 1", "only to a GRAPH"),
        ("Q 2 --fix 4", "no vertex 4"),
        ("--relations pentagon.txt --fix -1", "no point -1"),
        ("Q 2 --fix a", "--fix"),
        ("Q 2 --export absent/a.npz", "folder"),
        ("Q 20 --fix 0,1", "1,000,000"),
        ("Q 13 --closure", "5,000"),
    ],
)
def test_bad_usage(cli, line, cause):
    outcome = cli(f"algebra {line}")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_a_family_past_every_list_of_points(cli):
    record = cli("algebra H 100 2 --json").record
    assert (record["n"], record["fibres"], record["fibre_sizes"]) == (2**100, None, [2**100])
    assert record["eigenmatrix"][0][50] == math.comb(100, 50)
    assert record["intersection_array"] == [list(range(100, 0, -1)), list(range(1, 101))]
    record = cli("algebra H 24 2 --fix 5 --json").record
    assert (record["rank"], record["group_order"]) == (math.comb(27, 3), math.factorial(24))
    assert str(math.comb(10**9 - 3, 3)) in cli(f"algebra J {10**9} 3").out


@pytest.mark.parametrize("graph", ["J 6 3", "K 6 3", "K 5 3", "J 7 4", "GH 2 3 2", "H 1 1"])
@pytest.mark.parametrize("fix", ["", "--fix 0"])
def test_parameters_give_the_record_of_the_graphs_file(cli, tmp_path, graph, fix):
    np.save(tmp_path / "graph.npy", family(graph).matrix())
    ours, theirs = (cli(f"algebra {g} {fix} --json").record for g in (graph, "graph.npy"))
    for key in ours.keys() - {"name", "relation_labels", "inputs"}:
        assert ours[key] == theirs[key], key


def test_exact_blocks(cli):
    assert "[1; 2] = -x(1,2,0) + x(1,2,1)" in cli("algebra Q 3 --fix 0 --exact").out
    record = cli("algebra J 4 2 --fix 0 --exact --json").record
    assert [block["norms"] for block in record["exact_blocks"]][:2] == [[1, 4, 1], [2]]
    assert cli("algebra --group q8.g --exact").status == 2


def test_an_intersection_array(cli):
    record = cli("algebra --array '{3,2; 1,1}' --json").record
    assert record["eigenmatrix"] == [[1, 3, 6], [1, 1, -2], [1, -2, 1]]
    assert record["p_polynomial_orderings"] == [[0, 1, 2], [0, 2, 1]]
    for line in ["--array 3,2", "--array '4,3;1,1'", "Q 3 --array '3;1'", "Q 13 --export a.npz"]:
        assert cli(f"algebra {line}").status == 2


def test_a_large_group_from_a_file_is_not_counted(cli, tmp_path):
    p, root = 5003, 2
    powers = [pow(root, i, p) + 1 for i in range(p - 1)]
    (tmp_path / "affine.txt").write_text(f"{tuple(range(1, p + 1))}\n{tuple(powers)}\n")
    record = cli("algebra --group affine.txt --json").record
    assert (record["n"], record["rank"], record["group_order"]) == (p, 2, None)
