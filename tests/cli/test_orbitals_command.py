import math
import sys

import pytest

from cohalg_cli.graphs import read_graph
from cohalg_cli.output import write_json


def test_json(cli):
    outcome = cli("orbitals J 8 3 --json")
    record = outcome.record
    assert (outcome.status, outcome.err) == (0, "")
    assert (record["n"], record["group_order"], record["rank"]) == (56, 40320, 4)
    edge = record["orbitals"][1]
    blocks = edge["stabilizer"].pop("blocks")
    assert edge == {
        "pair": [0, 1],
        "size": 840,
        "kind": "edge",
        "stabilizer": {"order": 48, "rank": 220, "free_rank": 180},
    }
    assert sum(block["size"] * block["multiplicity"] for block in blocks) == 54
    assert {block["field"] for block in blocks} == {"R"}
    assert cli("orbitals J 8 3 --json --seed 5").out == outcome.out


def test_table(cli):
    assert ["0,1", "edge", "840", "48", "220", "180"] in [r[:6] for r in cli("orbitals J 8 3").rows]


@pytest.mark.parametrize("graph", ["H 1 1", "Q 1", "K 10 5", "J 10 5"])
def test_tables_are_plain_and_fit_80_columns(cli, graph):
    outcome = cli(f"orbitals {graph}")
    assert outcome.status == 0
    for line in outcome.out.splitlines():
        assert len(line) <= 80 and line.isascii() and line.isprintable() and line == line.rstrip()


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["j", "8", "3"], "J(8,3)"),
        (["J(8,3)"], "J(8,3)"),
        (["Johnson ( 8, 3 )"], "J(8,3)"),
        (["K 5 2"], "K(5,2)"),
        (["KNESER", "5,2"], "K(5,2)"),
        (["hamming", "2", "3"], "H(2,3)"),
        (["hypercube", "3"], "Q(3)"),
        (["gh", "2", "3", "4", "2"], "GH(2,3,4,2)"),
    ],
)
def test_spellings(words, name):
    assert read_graph(words).name == name


def test_an_order_of_many_thousand_digits(capsys):
    limit = sys.get_int_max_str_digits()
    write_json({"order": 10**9000, "values": (math.nan, -math.inf)})
    assert capsys.readouterr().out == f'{{"order": 1{"0" * 9000}, "values": [null, null]}}\n'
    assert sys.get_int_max_str_digits() == limit
