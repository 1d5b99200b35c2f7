import pytest

import cohalg
from support import ROWS, family

REFERENCE = {row["graph"]: row for row in ROWS}


def test_mincut_json(cli):
    record = cli("mincut Q 4 --sizes 4,6,6 --jobs 1 --json").record
    expected = REFERENCE["Q 4"]["recomputed"]["fix_at_m_fix"]
    parts = record["subproblems"]
    assert sorted(part["value"] for part in parts) == pytest.approx(expected, abs=1e-3)
    assert all(len(part["pair"]) == 2 for part in parts)
    assert record["value"] == pytest.approx(min(expected), abs=1e-3)
    assert record["lower_bound"] == min(part["lower_bound"] for part in parts)


@pytest.mark.parametrize("method", ["eig", "qap", "fix"])
def test_mincut_table_never_overstates_the_bound(cli, method):
    line = f"mincut Q 3 --sizes 2,3,3 --jobs 1 --method {method}"
    [shown] = [float(row[2]) for row in cli(line).rows if row[:2] == ["lower", "bound"]]
    assert 0 <= cli(f"{line} --json").record["lower_bound"] - shown <= 1e-6


def test_bandwidth_json(cli):
    record = cli("bandwidth Q 4 --method fix --jobs 1 --json").record
    assert (record["n"], record["lower"], record["upper"], record["optimal"]) == (16, 7, 7, True)
    assert record["bounds"] == {m: REFERENCE["Q 4"]["recomputed"][m] for m in ("eig", "qap", "fix")}
    assert record["lower_method"] == "fix" and record["upper_method"]
    assert family("Q 4").width(record["ordering"]) == 7


@pytest.mark.parametrize(
    ("graph", "width"), [("K 5 2", 5), ("H 1 1", 0), ("H 1 5", 4), ("K 4 2", 1)]
)
def test_bandwidth_table(cli, graph, width):
    rows = cli(f"bandwidth {graph} --jobs 1").rows
    assert ["bandwidth", str(width)] in rows
    assert rows[-1][0] == "ordering"
    assert family(graph).width([int(word) for word in rows[-1][1:]]) == width


@pytest.mark.parametrize("line", ["mincut Q 3 --sizes 2,3,3", "bandwidth Q 3"])
def test_ctrl_c_prints_the_best_so_far(cli, monkeypatch, line):
    name = line.split()[0]
    compute, received = getattr(cohalg, name), {}

    def interrupted(*arguments, **options):
        received.update(options)
        raise cohalg.Interrupted(compute(*arguments, **options))

    monkeypatch.setattr(cohalg, name, interrupted)
    outcome = cli(f"{line} --json --jobs 1 --seed 3 --time-limit 600 --memory-limit 0.5")
    assert (outcome.status, outcome.err, outcome.record["n"]) == (130, "", 8)
    expected = {"jobs": 1, "seed": 3, "time_limit": 600, "memory_limit": 2**29, "progress": None}
    expected["time_limit"] = pytest.approx(600, abs=60)  # less what reading the graph took
    assert expected == {name: received[name] for name in expected}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("mincut Q 3 --sizes 2,3,4", "8"),
        ("mincut Q 3 --sizes 4,4", "sizes"),
        ("mincut Q 3 --sizes 2,3,3 --method best", "best"),
        ("bandwidth Q 3 --heuristic best", "best"),
        ("bandwidth Q 3 --solver best", "best"),
    ],
)
def test_what_the_library_refuses_gets_one_line(cli, line, cause):
    status, out, err = cli(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
