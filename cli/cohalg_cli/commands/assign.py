"""``cohalg qap`` and ``cohalg partition``."""

from pathlib import Path
from typing import Annotated

import typer

import cohalg
from cohalg.frontend import InputError, printable
from cohalg_cli import options, wording
from cohalg_cli.graphs import Format, GraphWords, Index, read_graph
from cohalg_cli.output import facts, fields, inputs, write, write_json
from cohalg_cli.running import compute_and_show

_LISTED_UP_TO = 128

File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A QAPLIB .dat file: n, and two or three matrices.")
]
Sizes = Annotated[
    str, typer.Option(metavar="M1,M2,...", help="The parts' sizes, which sum to the vertex count.")
]
Fix = Annotated[
    int,
    typer.Option(min=0, max=2, metavar="N", help="Entries to fix: more is stronger and slower."),
]


@options.runs
def qap(
    file: File,
    fix: Fix = 0,
    export: options.Export = None,
    json: options.Json = False,
    *,
    run: options.Run,
) -> None:
    """Bound a quadratic assignment problem from both sides.

    A permutation p costs the sum of A[i,j] B[p(i),p(j)], plus that of C[i,p(i)] if the file has
    a third matrix. The upper bound is the cost of the permutation shown, which counts from 0.

    \b
    Example:
      cohalg qap esc16a.dat --fix 1
    """
    _require_one_model(export, fix)
    data = cohalg.read_qap(file, report=inputs.append)
    if export:
        cohalg.reduce.qap(*data, **run.building()).export(export)

    def show(result: "cohalg.QapResult") -> None:
        if json:
            write_json({"name": file.name, "fix": fix, **fields(result)})
        else:
            title = f"{printable(file.name)}: {wording.counted(result.n, 'facility', 'facilities')}"
            write(title, _table(result, fix, "permutation", result.permutation.tolist()))

    compute_and_show(
        lambda progress: cohalg.qap(*data, fix=fix, progress=progress, **run.keywords()),
        show,
    )


@options.runs
def partition(
    words: GraphWords,
    sizes: Sizes,
    fix: Fix = 0,
    export: options.Export = None,
    format: Format = None,
    index: Index = None,
    json: options.Json = False,
    *,
    run: options.Run,
) -> None:
    """Bound a graph partition problem from both sides.

    Split the vertices into parts of the given sizes, so that the edges between different parts
    weigh least. An edge weighs 1 unless the file gives its weight.

    \b
    Example:
      cohalg partition H 3 3 --sizes 9,9,9
    """
    _require_one_model(export, fix)
    parts = options.integers(sizes, "--sizes")
    graph = read_graph(words, format, index, weighted=True)
    if export:
        cohalg.reduce.partition(graph, parts, **run.building()).export(export)

    def show(result: "cohalg.PartitionResult") -> None:
        if json:
            write_json({"graph": graph.name, "sizes": parts, "fix": fix, **fields(result)})
        else:
            title = f"{wording.title(graph)}, parts of sizes {wording.listed(parts)}"
            write(title, _table(result, fix, "parts", result.parts.tolist()))

    compute_and_show(
        lambda progress: cohalg.partition(
            graph, parts, fix=fix, progress=progress, **run.keywords()
        ),
        show,
    )


def _require_one_model(export: Path | None, fix: int) -> None:
    if export and fix:
        raise InputError("--export writes one model, but --fix makes several: give only one")


def _table(
    result: "cohalg.QapResult | cohalg.PartitionResult", fix: int, name: str, solution: list[int]
) -> str:
    lower, upper = wording.lower_bound(result.lower_bound), wording.upper_bound(result.upper_bound)
    if result.lower is not None:
        lower, upper = f"{result.lower} (from {lower})", f"{result.upper_bound:z.0f}"
        if result.lower == result.upper_bound:
            upper += " (optimal)"
    rows = [
        ("lower bound", lower),
        ("upper bound", upper),
        ("value", wording.estimate(result.value)),
        ("status", result.status),
        *([("note", result.note)] if result.note else []),
        ("blocks", wording.block_sizes(result.blocks)),
    ]
    if fix:
        rows.append(("subproblems", str(result.subproblems)))
    listing = " ".join(map(str, solution)) if result.n <= _LISTED_UP_TO else "see --json"
    return facts([*rows, (name, listing)])
