from pathlib import Path

import pytest

import sdpa_files


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sdpa_files.write_hamming_theta(Path("cube.dat-s"), 3, (1,))
    Path("plain.dat-s").write_text("1\n1\n2\n1\n0 1 1 1 3\n0 1 1 2 2\n1 1 1 1 1\n1 1 2 2 1\n")
    Path("none.dat-s").write_text("1\n1\n-1\n-1\n1 1 1 1 1\n")


def test_the_record_and_the_export(cli):
    record = cli("sdp cube.dat-s --export small.dat-s --json").record
    assert 4 <= record["upper_bound"] < 4.00001
    assert record["value"] == pytest.approx(4)
    assert (record["dimension"], record["original"]["dimension"]) == (4, 36)
    assert [block["size"] for block in record["blocks"]] == [1] * 4
    assert record["symmetric"]
    assert record["inputs"][0]["sizes"]["constraints"] == 13
    assert cli("sdp small.dat-s --json").record["value"] == pytest.approx(4)


def test_the_table_shows_both_sizes(cli):
    rows = cli("sdp cube.dat-s").rows
    assert ["before", "36", "8"] in rows
    assert ["after", "4", "1^4"] in rows


def test_without_symmetry_it_says_so_and_solves(cli):
    done = cli("sdp plain.dat-s")
    assert "no symmetry found" in done.out
    assert ["value", "4.000000"] in done.rows


def test_an_infeasible_program_has_no_value(cli):
    record = cli("sdp none.dat-s --json").record
    assert (record["status"], record["value"], record["upper_bound"]) == ("infeasible", None, None)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("missing.dat-s", "cannot read"),
        ("cube.dat-s --export no/f.dat-s", "folder"),
        ("cube.dat-s --export ./cube.dat-s", "the program itself"),
        ("cube.dat-s --trace-bound 0.5", "false"),
        ("cube.dat-s --solver nothing", "nothing"),
        ("cube.dat-s --memory-limit 1e-9", "memory limit"),
    ],
)
def test_refusals(cli, line, cause):
    done = cli(f"sdp {line}")
    assert (done.status, done.out) == (2, "")
    assert cause in done.err
