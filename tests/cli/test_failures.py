import pytest

import cohalg


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("orbitals J 3 8", "no subset of size 8"),
        ("orbitals H 0 2", "positive"),
        ("orbitals K 9", "K v d"),
        ("orbitals GH", "GH q1 q2"),
        ("orbitals Q 2.5", "'2.5'"),
        (f"orbitals Q {'9' * 19}", "18 digits"),
        ("orbitals H 30 30", "1,000,000"),
        ("orbitals peterson", "'peterson' is not a graph"),
        ("orbitals '[red]\x1b[2J\n'", r"[red]\x1b[2J"),
        ("orbitals", "GRAPH"),
        ("orbitals Q 3 --seed -1", "--seed"),
        ("orbitals Q 3 '--a\nb'", "--a"),
        ("bandwidth H 30 30 --method fix", "too large to list"),
        ("bandwidth Q 3 --time-limit nan", "--time-limit"),
        ("bandwidth Q 3 --memory-limit 0", "--memory-limit"),
        ("bandwidth Q 3 --jobs 0", "--jobs"),
        ("mincut Q 3", "--sizes"),
        ("mincut Q 3 --sizes 2,,6", "--sizes"),
        ("colour Q 3", "colour"),
    ],
)
def test_bad_input_gets_one_line(cli, line, cause):
    status, out, err = cli(line)
    assert (status, out) == (2, "")
    assert err.startswith("cohalg: error: ") and err[:-1].isprintable()
    assert cause in err


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (cohalg.SolverError("no luck"), 1, "cohalg: error: no luck\n"),
        (MemoryError(), 1, "cohalg: error: out of memory\n"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_failures_during_the_work(cli, monkeypatch, error, status, message):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(cohalg, "graph_orbitals", fail)
    assert cli("orbitals Q 3") == (status, "", message)
