from pathlib import Path

import numpy as np
import pytest

import cohalg
import oracles

DATA = np.random.default_rng(1).integers(-4, 9, (3, 5, 5))


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("five.dat", DATA.reshape(-1, 5), "%d", header="5", comments="")
    Path("ring.csv").write_text("from,to,weight\na,b,5\nb,c,0.5\nc,d,5\nd,a,1\n")


@pytest.mark.parametrize("fix", [0, 1, 2])
def test_qap_brackets_the_optimum(cli, fix):
    record = cli(f"qap five.dat --fix {fix} --json").record
    flow, distance, linear = DATA
    best, p = oracles.optimum(flow, distance, [1] * 5, linear), record["permutation"]
    assert record["lower_bound"] <= record["lower"] <= best == record["upper_bound"]
    assert (flow * distance[np.ix_(p, p)]).sum() + linear[range(5), p].sum() == best
    assert (record["n"], record["fix"], record["subproblems"]) == (5, fix, [1, 5, 20][fix])
    assert record["blocks"][0].keys() == {"size", "multiplicity", "field"}


def test_partition_uses_the_weights_of_the_file(cli):
    record = cli("partition ring.csv --sizes 2,2 --json").record
    assert record["lower_bound"] <= record["upper_bound"] == 1.5
    assert record["value"] == pytest.approx(1.5, abs=1e-3)
    assert record["lower"] is None
    assert record["parts"] in ([0, 0, 1, 1], [1, 1, 0, 0])
    assert ["upper", "bound", "1.500000"] in cli("partition ring.csv --sizes 2,2").rows


def test_the_table_rounds_the_bound_of_integer_data(cli):
    rows = cli("partition H 3 3 --sizes 9,9,9").rows
    assert rows[2][:4] == ["lower", "bound", "27", "(from"]
    assert rows[3] == ["upper", "bound", "27", "(optimal)"]


@pytest.mark.parametrize("line", ["qap five.dat", "partition Q 3 --sizes 4,4"])
def test_ctrl_c_prints_the_best_so_far(cli, monkeypatch, line):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("cohalg.problems.tasks.fulfil", interrupt)
    outcome = cli(f"{line} --json")
    assert (outcome.status, outcome.record["status"]) == (130, "interrupted")
    assert outcome.record["lower_bound"] <= outcome.record["upper_bound"]
    assert ["status", "interrupted"] in cli(line).rows


@pytest.mark.parametrize(
    ("line", "build"),
    [
        ("qap five.dat", lambda: cohalg.reduce.qap(*DATA)),
        ("partition Q 3 --sizes 4,4", lambda: cohalg.reduce.partition(cohalg.hypercube(3), [4, 4])),
        (
            "mincut Q 3 --sizes 2,3,3 --method qap",
            lambda: cohalg.reduce.mincut(cohalg.hypercube(3), [2, 3, 3]),
        ),
    ],
)
def test_export_writes_the_model(cli, line, build):
    assert cli(f"{line} --export got.dat-s").status == 0
    build().export("expected.dat-s")
    assert Path("got.dat-s").read_text() == Path("expected.dat-s").read_text()


def test_export_writes_a_file_for_each_subproblem(cli):
    record = cli("mincut Q 3 --sizes 2,3,3 --export cut.dat-s --json").record
    names = {"cut.{}-{}.dat-s".format(*part["pair"]) for part in record["subproblems"]}
    assert len(names) == 3
    assert {path.name for path in Path().glob("cut*")} == names


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("qap missing.dat", "missing.dat"),
        ("qap ring.csv", "order"),
        ("qap five.dat --fix 3", "--fix"),
        ("qap five.dat --fix 1 --export f.dat-s", "--export"),
        ("partition Q 3 --sizes 4,5", "sum to 9"),
        ("partition Q 3 --sizes 8,0", "at least 1"),
        ("partition Q 13 --sizes 4096,4096 --fix 1", "5,000"),
        ("mincut Q 3 --sizes 2,3,3 --method eig --export f.dat-s", "eig"),
    ],
)
def test_bad_input_gets_one_line(cli, line, cause):
    status, out, err = cli(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
