import ast
import re

import pytest

from cohalg import InputError, LimitError, read_group, read_relations
from support import data_path


@pytest.mark.parametrize(
    "content",
    [
        "(1,2,3)(4,10)\n(1,2)\n",
        "Generators of G (order 12)\r\n(1 2 3) (4 10)  # first\r\n\r\n()\r\n(1;2)",
        "[ (1,2,3)\n  (4,10), (1,2) ]",
        "gap> G := GROUP([ ( 1, 2, 3)( 4,1\\\n0),\n  (1,2) ]);;",
        "Group((1,2,\n3)(4,10),(1,2))",
        'a := (1,2,3)(4,10);\nb := "(1,2)";'.encode("utf-16"),
    ],
)
def test_spellings_of_a_group(save, content):
    assert read_group(save(content)).generators.tolist() == [
        [1, 2, 0, 9, 4, 5, 6, 7, 8, 3],
        [1, 0, 2, 3, 4, 5, 6, 7, 8, 9],
    ]


def test_the_degree(save):
    assert read_group(save("(1,2)"), degree=3).orbits == [[0, 1], [2]]
    assert read_group(save("Group(())"), degree=2).order == 1
    with pytest.raises(InputError, match="no point 3"):
        read_group(save("(1,3)"), degree=2)
    with pytest.raises(LimitError):
        read_group(save(f"(1,{10**12})"))


@pytest.mark.parametrize(
    "content",
    [
        "0 1 2\n2 0 1\n1 2 0\n",
        "The cyclic scheme\n0;1;2\n2;0;1\n1;2;0\n",
        "3\n0 1 2\n2 0 1\n1 2 0\n",
        ",0,1,2\n0,0,1,2\n1,2,0,1\n2,1,2,0\n",
        "M := [ [ 0 .. 2 ], # first\n [ 2, 0, 1 ], [ 1, 2, \\\n0 ] ];",
        "rec( T := [ [ E(3) ] ], RelationMatrix := [ [0,1,2], [2,0,1], [1,2,0] ], k := 1 )",
    ],
)
def test_spellings_of_relations(save, content):
    assert read_relations(save(content)).tolist() == [[0, 1, 2], [2, 0, 1], [1, 2, 0]]


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_group, "(1,2)\n(0,1)", "line 2: there is no point 0"),
        (read_group, "(1,2)(2,3)", "line 1: point 2 stands twice"),
        (read_group, "(1,2)\n(3,", "line 2: expected a cycle"),
        (read_group, "[(1,2),\n(3,4)", "line 2: the file ends before"),
        (read_group, "(1,2)\nPrint(1);", "line 2: expected a cycle"),
        (read_group, "()", "line 1: no generator names a point"),
        (read_group, f"{tuple(range(1, 22))}\n  (30,31)", "line 2: this could be a new"),
        (read_relations, "0 1\n1 0.5", "line 2: the row must hold integers"),
        (read_relations, "0 1 1\n1 0 1", "line 2: the table ends as 2 x 3"),
        (read_relations, "[[0,1],\n[1,", "line 2: the list of rows is cut short"),
        (read_relations, "[[0,1],\n[1,1-1]]", "line 2: expected a finite number"),
        (read_relations, "rec( T := [[1]] )", "line 1: expected a list of rows"),
    ],
)
def test_faults_get_file_and_line(save, read, content, message):
    with pytest.raises(InputError, match=f"input.txt, {message}"):
        read(save(content))


def test_public_schemes():
    paths = sorted(data_path("schemes").iterdir())
    assert paths
    for path in paths:
        rows = re.search(r"RelationMatrix :=\s*(.*?\]\s*\])", path.read_text(), re.DOTALL)[1]
        assert read_relations(path).tolist() == ast.literal_eval(rows)
