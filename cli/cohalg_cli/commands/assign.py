"""``cohalg qap`` and ``cohalg partition``."""

from pathlib import Path
from typing import Annotated, Any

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
Method = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="The relaxation dnn, the stronger three-point, or exact: branch to the optimum, "
        "for 30 s by default.",
    ),
]
Resume = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Go on from this certificate of exact, and keep it current."),
]
Fix = Annotated[
    int,
    typer.Option(min=0, max=2, metavar="N", help="Entries to fix: more is stronger and slower."),
]


@options.runs
def qap(
    file: File,
    method: Method = "dnn",
    fix: Fix = 0,
    certificate: options.Certificate = None,
    resume: Resume = None,
    export: options.Export = None,
    json: options.Json = False,
    *,
    run: options.Run,
) -> None:
    """Bound a quadratic assignment problem from both sides.

    A permutation p costs the sum of A[i,j] B[p(i),p(j)], plus that of C[i,p(i)] if the file has
    a third matrix. The upper bound is the cost of the permutation shown, which counts from 0.

    \b
    Examples:
      cohalg qap esc16a.dat --fix 1
      cohalg qap esc16a.dat --method exact --certificate esc16a.json
    """
    _require_one_model(export, method, fix)
    data = cohalg.read_qap(file, report=inputs.append)
    if export:
        cohalg.reduce.qap(*data, method=method, **run.building()).export(export)

    def show(result: "cohalg.QapResult") -> None:
        if json:
            write_json({"name": file.name, "fix": fix, **fields(result)})
        else:
            title = f"{printable(file.name)}: {wording.counted(result.n, 'facility', 'facilities')}"
            write(title, _table(result, fix, "permutation", result.permutation))

    compute_and_show(
        lambda progress: cohalg.qap(
            *data,
            method=method,
            fix=fix,
            certificate=certificate,
            resume=resume,
            progress=progress,
            **run.keywords(),
        ),
        show,
    )


@options.runs
def partition(
    words: GraphWords,
    sizes: Sizes,
    method: Method = "dnn",
    fix: Fix = 0,
    certificate: options.Certificate = None,
    resume: Resume = None,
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
    _require_one_model(export, method, fix)
    parts = options.integers(sizes, "--sizes", digits=400)
    graph = read_graph(words, format, index, weighted=True)
    if export:
        cohalg.reduce.partition(graph, parts, method=method, **run.building()).export(export)

    def show(result: "cohalg.PartitionResult") -> None:
        if json:
            write_json({"graph": graph.name, "sizes": parts, "fix": fix, **fields(result)})
        else:
            title = f"{wording.title(graph)}, parts of sizes {wording.listed(parts)}"
            write(title, _table(result, fix, "parts", result.parts))

    compute_and_show(
        lambda progress: cohalg.partition(
            graph,
            parts,
            method=method,
            fix=fix,
            certificate=certificate,
            resume=resume,
            progress=progress,
            **run.keywords(),
        ),
        show,
    )


def _require_one_model(export: Path | None, method: str, fix: int) -> None:
    if export and method == "exact":
        raise InputError("--export writes one model, but --method exact makes many: give only one")
    if export and fix:
        raise InputError("--export writes one model, but --fix makes several: give only one")


def _table(
    result: "cohalg.QapResult | cohalg.PartitionResult", fix: int, name: str, solution: Any
) -> str:
    lower, upper = wording.lower_bound(result.lower_bound), "none: no solution is listed"
    exact = result.method == "exact"
    if result.lower is not None:
        lower = str(result.lower) if exact else f"{result.lower} (from {lower})"
    if result.upper_bound is not None:
        upper = wording.upper_bound(result.upper_bound)
        upper = upper if result.lower is None else f"{result.upper_bound:z.0f}"
        upper += " (optimal)" if result.optimal else ""
    rows = [
        ("lower bound", lower),
        ("upper bound", upper),
        ("nodes", str(result.nodes)) if exact else ("value", wording.estimate(result.value)),
        ("status", result.status),
        *([("note", result.note)] if result.note else []),
        ("blocks", wording.block_sizes(result.blocks)),
    ]
    if result.stronger_method:
        rows.append(("stronger", f"--method {result.stronger_method} looks affordable here"))
    if fix:
        rows.append(("subproblems", str(result.subproblems)))
    if solution is None:
        return facts(rows)
    listing = " ".join(map(str, solution)) if result.n <= _LISTED_UP_TO else "see --json"
    return facts([*rows, (name, listing)])
