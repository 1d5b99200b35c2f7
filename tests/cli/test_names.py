import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_named_graph(cli):
    record = cli("orbitals petersengraph --json").record
    assert (record["graph"], record["group_order"], record["rank"]) == ("Petersen", 120, 3)


def test_the_bandwidth_of_a_named_graph_is_certified_and_written_in_its_labels(cli, folder):
    record = cli(
        "bandwidth Grid 3 4 --method eig --certificate c.json --output o.txt --json"
    ).record
    assert record["lower"] <= 3 <= record["upper"] and cli("verify c.json").status == 0
    assert "(2, 3)" in (folder / "o.txt").read_text().splitlines()


def test_a_file_wins_but_a_folder_does_not(cli, folder):
    (folder / "Petersen").write_text("a b\nb c\n")
    (folder / "M11").write_text("(1,2,3)\n")
    (folder / "Heawood").mkdir()
    assert cli("orbitals Petersen --json").record["n"] == 3
    assert cli("algebra --group M11 --json").record["group_order"] == 3
    assert cli("orbitals Heawood --json").record["n"] == 14


@pytest.mark.parametrize(
    ("line", "n", "order", "rank"),
    [
        ("--group 'PSL(2,7)'", 8, 168, 2),
        ("--group M24 --on subsets:2", 276, 244823040, 3),
        ("--group S5 --on tuples:2", 20, 120, 7),
        ("--group S5 --on 'cosets:AGL(1,5)'", 6, 120, 2),
        ("--group S3 --on elements", 6, 6, 6),
        ("--group S6 --on subsets:3 --fix 0", 20, 36, 28),
        ("K 5 2 --group A5 --on subsets:2", 10, 60, 3),
        ("--group S30000", 30000, None, 2),
        ("Cayley D5", 10, 20, 6),
    ],
)
def test_groups_and_actions(cli, line, n, order, rank):
    record = cli(f"algebra {line} --json").record
    assert (record["n"], record["group_order"], record["rank"]) == (n, order, rank)


def test_files_serve_as_generators_and_as_subgroups(cli, folder):
    (folder / "swaps.txt").write_text("(1,2)\n(2,3)\n(1,3)\n")
    assert cli("orbitals Cayley swaps.txt --json").record["group_order"] == 72
    assert cli("algebra --group S4 --on cosets:swaps.txt --json").record["n"] == 4


def test_the_list(cli):
    assert "HoffmanSingleton" in cli("names").out
    assert "PSL(d,q)" in cli("names --json").record["groups"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("orbitals HofmanSingelton", "Did you mean HoffmanSingleton"),
        ("orbitals Cycle -1", "positive integer"),
        ("orbitals Petersen --index 0", "are for files"),
        ("orbitals Cayley S10", "1,000,000"),
        ("algebra --group Dihedrl", "Did you mean Dihedral(n)"),
        ("algebra --group C100000", "the Wedderburn map would need"),
        ("algebra --group missing.txt", "no such file"),
        ("algebra --group S5 --on pairs", "--on takes"),
        ("algebra --group S5 --on subsets:1,2", "one number"),
        ("algebra Petersen --on subsets:2", "--on is for --group"),
        ("algebra Petersen --group S5", "acts on 5 points"),
    ],
)
def test_mistakes(cli, line, message):
    outcome = cli(line)
    assert outcome.status == 2 and message in outcome.err
