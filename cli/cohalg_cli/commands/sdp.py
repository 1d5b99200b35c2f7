"""``cohalg sdp``."""

import time
from pathlib import Path
from typing import Annotated

import typer

import cohalg
from cohalg.frontend import GIB, MEMORY_LIMIT, printable, require_writable
from cohalg_cli import options, wording
from cohalg_cli.output import facts, inputs, table, write, write_json
from cohalg_cli.running import Listener, compute_and_show

File = Annotated[Path, typer.Argument(metavar="FILE", help="A file in SDPA's sparse format.")]
Tolerance = Annotated[
    float, typer.Option(metavar="GAP", help="The relative gap from value to bound to aim for.")
]
TraceBound = Annotated[
    float | None,
    typer.Option(metavar="T", help="Your promise that an optimal X has at most this trace."),
]

_VERDICTS = {
    "infeasible": "no X meets the constraints (in SDPA's terms, the dual is infeasible)",
    "unbounded": "the maximum is infinite (in SDPA's terms, the primal is infeasible)",
}


def sdp(
    file: File,
    tolerance: Tolerance = 1e-7,
    trace_bound: TraceBound = None,
    export: options.Export = None,
    json: options.Json = False,
    solver: options.Solver = "auto",
    time_limit: options.TimeLimit = None,
    memory_limit: options.MemoryLimit = MEMORY_LIMIT / GIB,
    seed: options.Seed = 0,
) -> None:
    """Find a semidefinite program's symmetry, reduce it, and solve it.

    The file states: maximise <F0,X> over the semidefinite X with <Fi,X> = ci for each i. The
    upper bound on that maximum is safe. The value is the solver's estimate.

    \b
    Example:
      cohalg sdp theta1.dat-s --export reduced.dat-s
    """
    started, memory = time.monotonic(), memory_limit * GIB
    if export:
        require_writable(export)
    program = cohalg.read_sdpa(file, report=inputs.append)
    if export and export.is_file() and file.is_file() and export.samefile(file):
        raise cohalg.InputError("--export would replace the program itself: name another file")

    def compute(progress: Listener) -> tuple["cohalg.reduce.Model", "cohalg.Bound"]:
        model = cohalg.reduce.sdp(program, trace_bound=trace_bound, memory_limit=memory, seed=seed)
        if export:
            model.export(export)
        if progress:
            progress(cohalg.Progress(f"solving for {model.dimension:,} variables"))
        left = time_limit and max(0.0, time_limit - (time.monotonic() - started))
        return model, cohalg.solve(
            model, solver, tolerance=tolerance, time_limit=left, memory_limit=memory
        )

    compute_and_show(compute, lambda result: _show(file, program, *result, json))


def _show(
    file: Path,
    program: "cohalg.SdpaProgram",
    model: "cohalg.reduce.Model",
    bound: "cohalg.Bound",
    json: bool,
) -> None:
    is_reduced, note = model.dimension < program.dimension, _VERDICTS.get(bound.status, bound.note)
    if bound.status in _VERDICTS and bound.upper > float("-inf"):
        note = f"the solver finds, without proof, that {note}"
    value = float("nan") if bound.status in _VERDICTS else bound.value
    if json:
        write_json(
            {
                "name": file.name,
                "value": value,
                "upper_bound": bound.upper,
                "status": bound.status,
                "note": note,
                "solver": bound.solver,
                "symmetric": is_reduced,
                "dimension": model.dimension,
                "blocks": model.blocks,
                "original": {"dimension": program.dimension, "block_sizes": program.block_sizes},
            }
        )
        return
    orders = (n if n > 0 else 1 for n in program.block_sizes for _ in range(max(1, -n)))
    given = [cohalg.Block(order, 1, "R") for order in orders]
    sizes = [
        (name, f"{dimension:,}", wording.block_sizes(sorted(blocks, key=lambda b: -b.size)))
        for name, dimension, blocks in [
            ("before", program.dimension, given),
            ("after", model.dimension, model.blocks),
        ]
    ]
    found = "reduced by its symmetry" if is_reduced else "no symmetry found"
    rows = [
        ("value", wording.estimate(value)),
        ("upper bound", wording.upper_bound(bound.upper)),
        ("status", bound.status),
        *([("note", note)] if note else []),
    ]
    title = f"{printable(file.name)}: {found}"
    write(title, table(["", ">variables", "blocks"], sizes), facts(rows))
