"""``cohalg mincut``."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import cohalg
from cohalg.frontend import InputError
from cohalg_cli import options, wording
from cohalg_cli.graphs import Format, GraphWords, Index, read_graph
from cohalg_cli.output import facts, fields, table, write, write_json
from cohalg_cli.running import compute_and_show

_MOST_FILES = 1_000

Sizes = Annotated[
    str, typer.Option(metavar="M1,M2,M3", help="The parts' sizes, which sum to the vertex count.")
]
Method = Annotated[str, typer.Option(metavar="NAME", help="eig, cop, qap, fix or three-point.")]


@options.runs
def mincut(
    words: GraphWords,
    sizes: Sizes,
    method: Method = "fix",
    certificate: options.Certificate = None,
    export: options.Export = None,
    format: Format = None,
    index: Index = None,
    json: options.Json = False,
    *,
    run: options.Run,
) -> None:
    """Bound a three-part minimum cut from below.

    Split the vertices into parts of the given sizes, and count the edges between the first two.
    The lower bound holds for every such split; the value is the solver's estimate.
    With the method fix, --export F.dat-s writes F.U-V.dat-s for each fixed pair U,V.

    \b
    Example:
      cohalg mincut J 8 3 --sizes 13,13,30
    """
    parts = options.integers(sizes, "--sizes", digits=400)
    graph = read_graph(words, format, index)
    if export:
        _export(export, graph, parts, method, run)
    compute_and_show(
        lambda progress: cohalg.mincut(
            graph, parts, method, certificate=certificate, progress=progress, **run.keywords()
        ),
        partial(_show_json if json else _show_table, graph),
    )


def _export(
    path: Path, graph: "cohalg.Graph", sizes: list[int], method: str, run: options.Run
) -> None:
    build = partial(cohalg.reduce.mincut, graph, sizes)
    if method.lower() in ("qap", "dnn", "three-point"):
        build(method=method.lower(), **run.building()).export(path)
    elif method.lower() == "fix":
        pairs = [(u, v) for u, v in cohalg.orbitals(graph.group).representatives.tolist() if u != v]
        if len(pairs) > _MOST_FILES:
            raise InputError(
                f"--export would write {len(pairs):,} files, and the limit is {_MOST_FILES:,}: "
                "--method qap has one model"
            )
        for u, v in pairs:
            model = build((u, v), **run.building())
            model.export(path.parent / f"{path.stem}.{u}-{v}{path.suffix}")
    else:
        raise InputError(f"--export takes the method qap, fix or three-point, not {method!r}")


def _show_json(graph: "cohalg.Graph", bound: "cohalg.CutBound") -> None:
    write_json({"graph": graph.name, "n": graph.n, **fields(bound)})


def _show_table(graph: "cohalg.Graph", bound: "cohalg.CutBound") -> None:
    rows = [
        (
            wording.listed(part.pair) if part.pair else "-",
            wording.estimate(part.value),
            wording.lower_bound(part.lower_bound),
            part.status,
        )
        for part in bound.subproblems
    ]
    write(
        f"{wording.title(graph)}, parts of sizes {wording.listed(bound.sizes)}",
        table(["fixed pair", ">value", ">lower bound", "status"], rows) if rows else "",
        facts(
            [
                ("lower bound", f"{wording.lower_bound(bound.lower_bound)} ({bound.method})"),
                ("value", wording.estimate(bound.value)),
                ("status", bound.status),
                *([("note", bound.note)] if bound.note else []),
            ]
        ),
    )
