"""``cohalg bandwidth``."""

from typing import Annotated

import typer

import cohalg
from cohalg.frontend import canvas, default_time_limit, replacing, require_writable
from cohalg_cli import options, wording
from cohalg_cli.graphs import Format, GraphWords, Index, read_graph
from cohalg_cli.output import facts, fields, table, write, write_json
from cohalg_cli.running import compute_and_show

_LONGEST_SHOWN_ORDERING = 128
_CUT_SHORT = "Proved when the run ended (alone, or given longer, a method may prove more):"

Method = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="For the lower bound: auto, eig, cop, qap, fix, three-point, branch, exact, prefix "
        "or window.",
    ),
]
Heuristic = Annotated[
    str,
    typer.Option(
        metavar="NAME", help="For the ordering: auto, or rcm (improved reverse Cuthill-McKee)."
    ),
]
Output = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Write the ordering: one vertex a line, by its own name."),
]
Resume = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Check a certificate, start from it, and keep it current."),
]


@options.runs
def bandwidth(
    words: GraphWords,
    method: Method = "auto",
    heuristic: Heuristic = "auto",
    output: Output = None,
    plot: options.Plot = None,
    certificate: options.Certificate = None,
    resume: Resume = None,
    format: Format = None,
    index: Index = None,
    json: options.Json = False,
    *,
    run: options.Run,
) -> None:
    """Bound a graph's bandwidth from below and above.

    The lower bound is proved, and the upper bound is the width of the ordering found.
    Ctrl-C prints the best bounds so far. The time limit is 30 s by default for auto, branch,
    exact, prefix and window; the other methods run to their end.

    \b
    Examples:
      cohalg bandwidth K 9 3 --plot k93.png --certificate k93.json
      cohalg bandwidth K 9 3 --method fix
    """
    if output is not None:
        require_writable(output)
    if plot is not None:
        canvas.require_plottable(plot)
    if run.time_limit is None:  # so that reading the graph counts towards the default too
        run.time_limit = default_time_limit(method)
    graph = read_graph(words, format, index)

    def show(result: "cohalg.BandwidthResult") -> None:
        try:
            if output is not None and result.ordering is not None:
                _write_ordering(output, graph, result.ordering.tolist())
            if plot is not None and result.ordering is not None:
                canvas.save(cohalg.plot_bandwidth(graph, result), plot)
        finally:  # a full disk must not lose the result
            if json:
                _show_json(graph, result)
            else:
                _show_table(graph, result, method)

    compute_and_show(
        lambda progress: cohalg.bandwidth(
            graph,
            method,
            heuristic=heuristic,
            certificate=certificate,
            resume=resume,
            progress=progress,
            **run.keywords(),
        ),
        show,
    )


def _write_ordering(path: str, graph: "cohalg.Graph", ordering: list[int]) -> None:
    names = graph.labels or range(graph.n)
    with replacing(path) as file:
        file.write("".join(f"{names[vertex]}\n" for vertex in ordering).encode())


def _show_json(graph: "cohalg.Graph", result: "cohalg.BandwidthResult") -> None:
    write_json({"graph": graph.name, **fields(result), "optimal": result.optimal})


def _show_table(graph: "cohalg.Graph", result: "cohalg.BandwidthResult", asked: str) -> None:
    rows = [
        (method, bound, wording.listed(result.sizes.get(method, ())))
        for method, bound in result.bounds.items()
    ]
    methods = table(["method", ">lower bound", "part sizes" if result.sizes else ""], rows)
    if asked.lower() == "auto" or result.status in ("time limit", "interrupted"):
        methods = f"{_CUT_SHORT}\n{methods}"
    span = wording.span(result.lower, result.upper)
    upper, ordering = "none", "none"
    if result.ordering is not None:
        upper, ordering = (
            f"{result.upper} ({result.upper_method})",
            "too long to show; --json prints it",
        )
        if result.n <= _LONGEST_SHOWN_ORDERING:
            ordering = " ".join(map(str, result.ordering))
    write(
        wording.title(graph),
        methods if rows else "",
        facts(
            [
                ("bandwidth", span),
                ("lower", f"{result.lower} ({result.lower_method})"),
                ("upper", upper),
                ("status", f"{result.status}, {result.seconds:.1f} s"),
                *(("note", note) for note in result.notes),
                ("ordering", ordering),
            ]
        ),
    )
