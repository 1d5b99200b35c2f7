"""``cohalg orbitals``."""

from functools import partial
from typing import Any

import cohalg
from cohalg_cli import options, wording
from cohalg_cli.graphs import Format, GraphWords, Index, read_graph
from cohalg_cli.output import table, write, write_json
from cohalg_cli.running import compute_and_show


def orbitals(
    words: GraphWords,
    format: Format = None,
    index: Index = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """List a graph's orbitals and their stabilizers' algebras.

    For each orbit of the automorphism group on ordered pairs, fix its first pair. Print the
    stabilizer's order, its rank on all vertices, and its rank and Wedderburn blocks on the free
    (unfixed) vertices. 3^2 means two blocks of order 3.

    \b
    Example:
      cohalg orbitals J 8 3
    """
    graph = read_graph(words, format, index)
    compute_and_show(
        lambda progress: cohalg.graph_orbitals(graph, seed=seed, progress=progress),
        partial(_show_json if json else _show_table, graph),
    )


def _show_json(graph: "cohalg.Graph", found: list["cohalg.Orbital"]) -> None:
    write_json(
        {
            "graph": graph.name,
            "n": graph.n,
            "group_order": graph.group.order,
            "rank": len(found),
            "orbitals": [_record(orbital) for orbital in found],
        }
    )


def _record(orbital: "cohalg.Orbital") -> dict[str, Any]:
    return {
        "pair": orbital.pair,
        "size": orbital.size,
        "kind": orbital.kind,
        "stabilizer": {
            "order": orbital.stabilizer_order,
            "rank": orbital.rank,
            "free_rank": orbital.free_rank,
            "blocks": orbital.blocks,
        },
    }


def _show_table(graph: "cohalg.Graph", found: list["cohalg.Orbital"]) -> None:
    rows = [
        (
            wording.listed(orbital.pair),
            orbital.kind,
            orbital.size,
            wording.order(orbital.stabilizer_order),
            orbital.rank,
            orbital.free_rank,
            wording.block_sizes(orbital.blocks),
        )
        for orbital in found
    ]
    write(
        f"{wording.title(graph)}, group of order {wording.order(graph.group.order)}, "
        f"{wording.counted(len(found), 'orbital')}",
        table(["pair", "kind", ">size", ">stabilizer", ">rank", ">free rank", "blocks"], rows),
    )
