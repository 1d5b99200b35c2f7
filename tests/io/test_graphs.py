import gzip
import io
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from cohalg import InputError, LimitError, read_graph
from support import data_path

MTX = "%%MatrixMarket matrix coordinate pattern general\n"
PAW = {frozenset(edge) for edge in [(1, 2), (2, 3), (1, 3), (3, 4)]}
PAW_FILES = {
    "mtx": MTX + "4 4 4\n2 1\n3 2\n1 3\n4 3\n",
    "dimacs": "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
    "edges": "1 2\n2 3\n1 3\n3 4\n",
    "header": "source target\n1 2\n2 3\n1 3\n3 4\n",
    "matrix": "id 1 2 3 4\n1 0 1 1 0\n2 1 0 1 0\n3 1 1 0 1\n4 0 0 1 0\n",
}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: (text + "# Erdös\n").encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "commas": lambda text: text.replace(" ", ", "),
    "semicolons": lambda text: text.replace(" ", ";").replace("\n", ";;\n"),
    "blank lines": lambda text: text.replace("\n", "\n \n"),
    "comments": lambda text: text.replace("\n", " # a, b\n% c\n"),
    "title": lambda text: "The paw graph, drawn by hand\n" + text,
    "upper case": str.upper,
    "gzip": lambda text: gzip.compress(text.encode()),
}


def named(graph):
    names = graph.labels or range(graph.n)
    return {frozenset((names[u], names[v])) for u, v in graph.edges}


def pairs(edges):
    return {frozenset(edge) for edge in edges if edge[0] != edge[1]}


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


@pytest.mark.parametrize("kind", PAW_FILES)
def test_every_saving_gives_the_clean_graph(save, kind):
    for how, saving in SAVINGS.items():
        graph = read_graph(save(saving(PAW_FILES[kind])))
        assert (graph.n, named(graph)) == (4, PAW), how


@pytest.mark.parametrize(
    "content",
    [
        PAW_FILES["dimacs"] + "e 2 1\ne 3 2\n",
        PAW_FILES["mtx"] + "2 1\n",
        "1 2\n2 1\n2 3\n1 3\n3 4\n4 4\n",
        "1.0e+00 2.0e+00\n2 3\n1 3.0\n3 4\n",
        "1 2 {}\n2 3 {'weight': 2, 'color': 'red'}\n1 3 {}\n3 4 {}\n",
        ",source,target\n0,1,2\n1,2,3\n2,1,3\n3,3,4\n",
        "left,right\n1,2\n2,3\n1,3\n3,4\n",
        '"1","2"\n"2","3"\n"1","3"\n"3","4"\n',
        "4 4 4\n1 2\n2 3\n1 3\n3 4\n",
        "1,2,3,4\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
        ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
    ],
)
def test_other_layouts(save, content):
    graph = read_graph(save(content))
    assert (graph.n, named(graph)) == (4, PAW)


def test_names_and_weights(save):
    path = save('from;to;weight\nSão Paulo;"a;b";1,5\nc;São Paulo;2\n"a;b";São Paulo;1.5\n')
    graph = read_graph(path, weighted=True)
    assert graph.labels == ("São Paulo", "a;b", "c")
    assert (graph.edges.tolist(), graph.weights.tolist()) == ([[0, 1], [0, 2]], [1.5, 2])
    assert read_graph(path).weights is None
    with pytest.raises(InputError, match="between 'a' and 'b' has two weights"):
        read_graph(save("a b 1\nb a 2\na c 1\n"), weighted=True)


def test_names_that_differ_only_in_case(save):
    with pytest.raises(InputError, match="'a' and 'A' could be one vertex"):
        read_graph(save("a b\nb A\n"))
    assert read_graph(save("a b\nb A\n"), format="edges").n == 3


@given(st.lists(st.tuples(*[st.integers(-3, 9)] * 2), min_size=1))
def test_vertices_are_numbered_by_first_appearance(save, edges):
    content = "".join(f"{u},{v}\n" for u, v in edges)
    for ending in ("", "# read line by line\n"):
        graph = read_graph(save(content + ending), format="edges")
        assert list(graph.labels or range(graph.n)) == list(nx.Graph(edges))
        assert named(graph) == pairs(edges)


def test_a_labelled_matrix_is_matched_by_name(save):
    graph = read_graph(save(",c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n"))
    assert named(graph) == pairs(["ab", "bc"])


@given(st.sampled_from([1, 2, 4, 5, 8, 16, 17, 62, 63, 70]), st.floats(0, 1), st.integers(0, 99))
def test_what_networkx_writes(save, n, density, seed):
    graph = nx.gnp_random_graph(n, density, seed)
    for encode in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
        found = read_graph(save(encode(graph, header=seed % 2)))
        assert (found.n, named(found)) == (n, pairs(graph.edges))


@pytest.mark.parametrize("layout", [np.asarray, sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_what_scipy_writes(save, layout, symmetry):
    lower = np.tril(np.random.default_rng(0).integers(0, 3, (7, 7)), -1)
    matrix = {
        "general": lower / 2,
        "symmetric": lower + lower.T + np.eye(7, dtype=int),
        "skew-symmetric": lower - lower.T,
        "hermitian": 1j * (lower - lower.T),
    }[symmetry]
    path = save(written(lambda file: scipy.io.mmwrite(file, layout(matrix), symmetry=symmetry)))
    weighted = symmetry in ("general", "symmetric")
    graph = read_graph(path, weighted=weighted)
    assert graph.edges.tolist() == np.argwhere(lower.T).tolist()
    if weighted:
        assert (graph.weights == matrix.T[tuple(graph.edges.T)]).all()


def test_numpy_files(save):
    matrix = nx.to_numpy_array(nx.petersen_graph())
    expected = pairs(nx.petersen_graph().edges)
    several = save(written(lambda file: np.savez_compressed(file, np.eye(3), matrix)), "two.npz")
    assert named(read_graph(several, index=1)) == expected
    with pytest.raises(InputError, match=r"holds 2 arrays.*--index"):
        read_graph(several)
    np.save(path := save(b"", "one.npy"), np.asfortranarray(matrix))
    assert named(read_graph(path)) == expected
    np.save(path, np.argwhere(matrix)[::-1])
    assert named(read_graph(path, format="edges")) == expected
    for layout in ("csr", "csc", "coo", "bsr", "dia"):
        sparse.save_npz(path := save(b"", "s.npz"), sparse.csr_array(matrix).asformat(layout))
        assert named(read_graph(path)) == expected


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("0 1\n1 2\n", 2),
        ("0 1 1\n1 2 1\n2 3 1\n", 3),
        ("0 1 1\n1 0 1\n", 1),
        ("1 2 7 7\n2 3 7 7\n", 2),
        ("4 3\n1 2\n2 3\n1 4\n", 4),
        ("person friend\nann bob\nbob eve\n", 3),
        ("start end\nend a\n", 2),
        ("Graph 9\n1 2\n2 3\n", 3),
        ("1 2\n01 3\n2 3\n", 3),
    ],
)
def test_two_readings_name_the_flag(save, content, edges):
    with pytest.raises(InputError, match=r"line \d: .*--format"):
        read_graph(save(content))
    assert len(read_graph(save(content), format="edges").edges) == edges


def test_the_flag_settles_a_small_matrix(save):
    assert named(read_graph(save("0 1 0\n1 0 1\n0 1 0"), format="matrix")) == pairs(
        [(0, 1), (1, 2)]
    )


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "", "line 1: the file is empty"),
        ("a.txt", "1 2\n2 3\n3 4\n4\n", "line 4: expected an edge"),
        ("a.txt", "0 1 0 0\n1 0 1 0\n0 1 0\n", "line 3: the row has 3 cells"),
        ("a.txt", "0 1 0 0\n1 0 1 0\n0 1 0 nan\n0 0 1 0", "line 3: expected a finite"),
        ("a.txt", b"\x89PNG\r\n\x1a\n\0\0", "line 2: this is binary"),
        ("a.csv", "1,2\n#REF!,3\n", "line 2: #REF! is a spreadsheet"),
        ("a.mtx", "1 2\n", "line 1: a Matrix Market file starts"),
        ("a.mtx", MTX + "3 3 2\n1 2\n", "line 3: the file ends after 1 entries"),
        ("a.mtx", MTX + "3 3 1\n1 2\n2 3\n", "line 4: the file ends after 2 entries"),
        ("a.mtx", MTX + "3 4 1\n1 2\n", "line 2: the matrix is 3 x 4"),
        ("a.col", "p edge 3 1\ne 0 1\n", "line 2: the vertices are 1..3"),
        ("a.col", "p cnf 3 1\n1 2 0\n", "line 1: expected DIMACS"),
        ("a.g6", "IheA@GU\n", "line 1: graph6 for 10 vertices has 8"),
        ("a.npy", "1 2\n", "line 1: this is text"),
    ],
)
def test_faults_get_file_and_line(save, name, content, message):
    with pytest.raises(InputError, match=f"{name}, {message}"):
        read_graph(save(content, name))


def test_pickles_and_wild_indices_are_refused(save):
    with pytest.raises(InputError, match="pickled"):
        read_graph(save(written(lambda file: np.save(file, np.array([[None]])))))
    parts = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [9], "indptr": [0, 1, 1]}
    with pytest.raises(InputError, match="damaged"):
        read_graph(save(written(lambda file: np.savez(file, **parts))))


def test_limits(save):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    huge = written(lambda file: np.lib.format.write_array_header_1_0(file, header))
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.npy", huge)
    for content in [
        f"{MTX}{10**12} {10**12} 1\n",
        "%%MatrixMarket matrix array real general\n900000 900000\n",
        f"p edge 5 {10**12}\n",
        gzip.compress(bytes(2**20)) * 4096,
        huge,
        packed.getvalue(),
    ]:
        with pytest.raises(LimitError):
            read_graph(save(content))
    with pytest.raises(LimitError):
        read_graph(save(":~~~~~~~~\n", "a.s6"))


def test_public_matrices():
    paths = sorted(data_path("matrices").iterdir())
    assert paths
    for path in paths:
        graph, matrix = read_graph(path), scipy.io.mmread(path, spmatrix=False)
        assert graph.n == matrix.shape[0]
        assert named(graph) == pairs(zip(matrix.row + 1, matrix.col + 1, strict=True))


def test_public_graphs():
    paths = sorted(data_path("graphs").iterdir())
    assert paths
    for path in paths:
        if path.suffix == ".g6":
            for index, graph in enumerate(nx.read_graph6(path)):
                assert named(read_graph(path, index=index)) == pairs(graph.edges)
        else:
            lines = [line[2:] for line in path.read_text().splitlines() if line.startswith("e")]
            assert named(read_graph(path)) == pairs(nx.parse_edgelist(lines, nodetype=int).edges)
