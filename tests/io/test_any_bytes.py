"""Whatever a file holds, a reader returns a result or raises our own error."""

import gzip
import io
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

import cohalg


def _bytes(write, array):
    write(stream := io.BytesIO(), array)
    return stream.getvalue()


SAMPLES = {
    "mtx": [
        b"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1.5\n2 3 2\n",
        b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n",
    ],
    "dimacs": [b"c x\np edge 3 2\ne 1 2\ne 2 3\n", gzip.compress(b"p edge 2 1\ne 1 2", mtime=0)],
    "graph6": [b">>graph6<<IheA@GUAo\n", b":Fa@x^\n", b"&DI?AO?\n"],
    "edges": [
        b'from,to,weight\na,"b",1\nb,c,2\n',
        b"3 2\n1 2 {}\n2 3 {'weight': 1}\n",
        b'"V1" "V2"\n"1" 1 2\n"2" 1 3\n',
        b"[(0, 1, None), (1, 2, 3)]",
        b"a -> b;\nb -> c;\n",
        b"\tu\tv\n0\ta b\tc\n1\tc\td\n",
    ],
    "matrix": [b",a,b\na,0,1\nb,1,0\n", b"0 1 2 3\n1 0 0 0\n2 0 0 0\n3 0 0 0\n"],
    "npy": [_bytes(np.save, np.eye(2))],
    "npz": [_bytes(np.savez, np.eye(2)), _bytes(sparse.save_npz, sparse.eye_array(2).tocsr())],
    "mat": [_bytes(savemat, {"A": sparse.eye_array(2).tocsc(), "S": {"B": np.eye(2), "t": "x"}})],
    "hb": [
        b"title\n 3 1 1 1\nRSA 3 3 2 0\n(4I2) (2I2) (2E8.1)\n 1 2 3 3\n 2 3\n 1.0E+00 2.0D+00\n",
        b"title\n 2 1 1 0 0\nPSE 3 2 4 0\n(3I1) (4I1)\n135\n1223\n",
    ],
    "metis": [b"% x\n4 2 011\n1 2 5\n1 1 5 3 7\n1 2 7\n1\n", b"3 1\n\n3\n2\n"],
    "counted": [b"Instance name: x\n4 2 2\n1 2\n2 3\n", b"3 2\n0 1 5\n1 2 5\n"],
    "adjlist": [b"1: 2 3\n2: 1\n3:\n", b"{'a': ['b'], 'b': []}", b"# GMT Mon Jan 1\na b c\nb\nc\n"],
    "multiline": [b"a 2\nb {}\nc {'weight': 2}\nb 0\nc 0\n"],
    "neighbours": [b"[ [ 2 .. 3 ], [ 1 ], [ 1 ] ]"],
    "pajek": [b'*Vertices 2\n1 "a b"\n*Edges\n1 2 3\n*Arcslist\n1 2\n*Matrix\n0 1\n1 0\n'],
    "gml": [b'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 value 2 ] ]'],
    "graphml": [b'<graphml><graph><node id="a"/><edge source="a" target="a"/></graph></graphml>'],
    "gexf": [_bytes(lambda file, graph: nx.write_gexf(graph, file), nx.path_graph(2))],
    "qap": [b"2 7\n0 1\n1 0\n\n0 2.5 3 0\n", b"title\n1\n2\nB:\n3\n4\n"],
    "sdpa": [
        b'"title\n2 =mDIM\n2\n(2, -2)\n{1, 2.5}\n0 1 1 2 1\n1 1 1 1 1e-3\n2 2 2 2 -1\n',
        b"* x\n1\n1\n2\n1\n1 1 2 1 1\n",
    ],
    "group": [
        b"G := Group([ (1,2,3)(4,\\\n5),\n (1,2) ]);",
        b"(1,2)\n(2,3)\n",
        b"gap> a := [2,1,3];;\ngap> Group(a,\n> PermList([1,3,2]));",
        b"Permutation Group with generators [[(1,2),(3,4)], (1,3)]",
    ],
    "relations": [
        b"rec( RelationMatrix := [ [ 0 .. 1 ],\n [ 1, 0 ] ] )",
        b"0 1\n1 0\n",
        b"[0 1]\n[1 0]\n",
        b"01\n10\n",
    ],
}
PIECES = st.binary(max_size=3) | st.sampled_from(
    [*(bytes([c]) for c in b' \n\t,;"#%{[]()\\-019~:|'), b"1e999", b"9" * 30, "²".encode(), b""]
)


@st.composite
def mutations(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data = data[:start] + draw(PIECES) + data[start + draw(st.sampled_from([0, 1, 3, 999])) :]
    return data


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=50)
@given(data=st.data())
def test_a_result_or_an_input_error(save, kind, data):
    path = save(data.draw(st.binary() | mutations(SAMPLES[kind])))
    readers = {
        "group": [cohalg.read_group],
        "relations": [cohalg.read_relations],
        "sdpa": [lambda path: cohalg.read_sdpa(path).places],
        "qap": [lambda path: cohalg.read_qap(path)[0]],
    }.get(kind, [cohalg.read_graph, partial(cohalg.read_graph, format=kind, weighted=True)])
    for read in readers:
        try:
            result = read(path)
        except cohalg.InputError as error:
            assert str(error).startswith(str(path))
        else:
            assert isinstance(result, cohalg.Graph | cohalg.PermutationGroup | np.ndarray)


def test_a_last_row_shorter_than_the_others_is_an_input_error(save):
    with pytest.raises(cohalg.InputError, match="line 3"):
        cohalg.read_graph(save(b"a b c\nd e f\ng"), format="edges")


@pytest.mark.parametrize("blank", ["\v", "\f", "\x1c", "\N{NO-BREAK SPACE}"])
def test_a_row_of_blank_cells_is_skipped(save, blank):
    path = save(f",{blank},\np edge 2 1\ne 1 2\n".encode())
    assert cohalg.read_graph(path, format="dimacs").edges.tolist() == [[0, 1]]


def test_a_lone_zero_does_not_count_lists_of_neighbours(save):
    with pytest.raises(cohalg.InputError, match="lists itself"):
        cohalg.read_graph(save("0"), format="neighbours")
