"""What other programs write comes back as the same graph or is refused, never as another graph."""

import csv
import io
import os
import random
import re
from functools import partial

import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from cohalg import InputError, read_graph

ROUNDS = int(os.environ.get("COHALG_TEST_FILES", "15"))
PLAIN = ["ann", "bob", "cy", "di", "ed", "fay", "gus", "hal", "ivy", "jo", "kim", "lu"]
AWKWARD = [
    *("ann, jr", "ann;", "a;b", "x|y", "New York", "O'Neil", 'say "hi"', "Zoë", "東京", "C#"),
    *("#1", "50%", "%x", "a//b", "Room #2", "(0, 1)", "[x]", "{y}", "a->b", "--", "a:b", "c:"),
    *("007", "7", "1.5", "-3", "1e3", "NA", "true", "p", "e", "c", "source", "to", "V1", "\\"),
]


def random_graph(rng, naming):
    n = rng.randint(2, 12)
    graph = rng.choice(
        [
            lambda: nx.gnp_random_graph(n, rng.uniform(0.2, 0.9), rng),
            lambda: nx.random_labeled_tree(n, seed=rng),
            lambda: nx.cycle_graph(n),
            lambda: nx.star_graph(n - 1),
        ]
    )()
    graph.add_edge(0, 1)
    names = {
        "from 0": range(n),
        "from 1": range(1, n + 1),
        "shuffled": rng.sample(range(n), n),
        "sparse": rng.sample(range(100), n),
        "plain": rng.sample(PLAIN, n),
        "awkward": rng.sample(PLAIN + AWKWARD, n),
        "tuples": [divmod(i, 3) for i in range(n)],
    }[naming]
    graph = nx.relabel_nodes(graph, dict(enumerate(names)))
    if weigh := rng.choice([None, None, lambda: rng.randint(1, 9), lambda: rng.randint(1, 40) / 8]):
        nx.set_edge_attributes(graph, {edge: weigh() for edge in graph.edges}, "weight")
    return graph


def edge_rows(graph):
    name = lambda v: str(v) if isinstance(v, tuple) else v  # noqa: E731
    return [[name(u), name(v), *data.values()] for u, v, data in graph.edges(data=True)]


def by_csv(rows, **options):
    csv.writer(stream := io.StringIO(), **options).writerows(rows)
    return stream.getvalue()


def by_pandas(titles, names, rows, index, sep=","):
    """DataFrame.to_csv"""
    if index:
        titles, rows = ["", *titles], [[name, *row] for name, row in zip(names, rows, strict=True)]
    return by_csv([titles, *rows], delimiter=sep, lineterminator="\n")


def by_r(titles, names, rows, index, sep=",", quote=True):
    """write.csv, write.csv2 and, with spaces or tabs, write.table"""
    is_csv = sep in ",;"

    def cell(value):
        if not isinstance(value, str):
            return f"{value:g}".replace(".", "," if sep == ";" else ".")
        return '"{}"'.format(value.replace('"', '""' if is_csv else '\\"')) if quote else value

    titles = [*[""] * (index and is_csv), *map(str, titles)]
    rows = [[*[str(name)] * index, *row] for name, row in zip(names, rows, strict=True)]
    return "".join(sep.join(map(cell, row)) + "\n" for row in [titles, *rows])


def edge_frame(write, titles, first, graph):
    rows = edge_rows(graph)
    return write(titles[: len(rows[0])], range(first, first + len(rows)), rows)


def matrix_frame(write, graph):
    names = [str(v) if isinstance(v, tuple) else v for v in graph]
    return write(names, names, nx.to_numpy_array(graph).tolist())


def bare_frame(write, title, first, graph):
    numbers = range(first, first + len(graph))
    rows = nx.to_numpy_array(graph, weight=None, dtype=int).tolist()
    return write([f"{title}{i}" for i in numbers], numbers, rows)


def streamed(write, convert=lambda graph: graph):
    def run(graph):
        write(convert(graph), stream := io.BytesIO())
        return stream.getvalue()

    return run


def as_text(graph):
    return nx.relabel_nodes(graph, str)


def as_sparse(graph):
    return sparse.csc_array(nx.to_scipy_sparse_array(graph), dtype=float)


#: Each writer, and whether its files hold isolated vertices.
WRITERS = {
    "edgelist": (streamed(nx.write_edgelist), False),
    "bare edgelist": (streamed(partial(nx.write_edgelist, data=False)), False),
    "weighted edgelist": (streamed(nx.write_weighted_edgelist), False),
    "edgelist with tabs": (streamed(partial(nx.write_edgelist, delimiter="\t")), False),
    "adjlist": (streamed(nx.write_adjlist), True),
    "multiline adjlist": (streamed(nx.write_multiline_adjlist), True),
    "gml": (streamed(nx.write_gml, as_text), True),
    "graphml": (streamed(nx.write_graphml), True),
    "gexf": (streamed(nx.write_gexf), True),
    "pajek": (streamed(nx.write_pajek, as_text), True),
    "sparse6": (streamed(nx.write_sparse6, nx.convert_node_labels_to_integers), True),
    "printed edges": (lambda graph: str(list(graph.edges)), False),
    "printed lists": (lambda graph: str(nx.to_dict_of_lists(graph)), True),
    "printed array": (lambda graph: str(nx.to_numpy_array(graph)), True),
    "savetxt": (streamed(lambda a, file: np.savetxt(file, a), nx.to_numpy_array), True),
    "mmwrite": (streamed(lambda a, file: scipy.io.mmwrite(file, a), as_sparse), True),
    "savemat": (streamed(lambda a, file: scipy.io.savemat(file, {"A": a}), as_sparse), True),
    "csv": (lambda graph: by_csv(edge_rows(graph)), False),
    "tsv": (lambda graph: by_csv(edge_rows(graph), delimiter="\t"), False),
    "quoted csv": (lambda graph: by_csv(edge_rows(graph), quoting=csv.QUOTE_ALL), False),
}
for index in (True, False):
    FRAMES = {
        "pandas": (partial(by_pandas, index=index), "", 0),
        "pandas with tabs": (partial(by_pandas, index=index, sep="\t"), "", 0),
        "write.csv": (partial(by_r, index=index), "V", 1),
        "write.csv2": (partial(by_r, index=index, sep=";"), "V", 1),
        "write.table": (partial(by_r, index=index, sep=" "), "V", 1),
        "write.table with tabs": (partial(by_r, index=index, sep="\t"), "V", 1),
        "write.table unquoted": (partial(by_r, index=index, sep="\t", quote=False), "V", 1),
    }
    for program, (write, title, first) in FRAMES.items():
        program += ", indexed" * index
        headers = [["from", "to", "weight"], [f"{title}{first + i}" for i in range(3)]]
        # Without its index, pandas's default header 0,1 is an edge to any reader.
        for titles in headers[: 1 if not title and not index else 2]:
            WRITERS[f"{program}: {titles[0]}"] = partial(edge_frame, write, titles, first), False
        WRITERS[f"{program}: matrix"] = partial(matrix_frame, write), True
        WRITERS[f"{program}: bare matrix"] = partial(bare_frame, write, title, first), True


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("writer", WRITERS)
def test_the_same_graph_or_a_refusal(save, writer):
    write, keeps_isolated = WRITERS[writer]
    rng, read, tried = random.Random(writer), 0, 0
    for _ in range(ROUNDS):
        naming = rng.choice(
            ["from 0", "from 1", "shuffled", "sparse", "plain", "awkward", "tuples"]
        )
        graph = random_graph(rng, naming)
        if not keeps_isolated:
            graph.remove_nodes_from(list(nx.isolates(graph)))
        if "list" in writer and "tabs" not in writer and "printed" not in writer:
            # These put no quotes around a space, and NetworkX cannot read such a name back.
            graph = nx.relabel_nodes(graph, {v: re.sub(" ", "_", v) for v in graph if v in AWKWARD})
        content = write(graph)
        is_ordinary = naming not in ("awkward", "tuples") and len(graph.edges) > 4
        tried += is_ordinary
        try:
            found = read_graph(save(content))
        except InputError:
            continue
        read += is_ordinary
        assert nx.is_isomorphic(nx.from_scipy_sparse_array(found.adjacency), graph), content
    assert read >= 0.7 * tried - 1
