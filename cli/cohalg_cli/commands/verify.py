"""``cohalg verify``."""

from collections.abc import Callable
from typing import Annotated

import typer

import cohalg
from cohalg.frontend import InputError, write_cnf
from cohalg_cli import options, wording
from cohalg_cli.errors import Status
from cohalg_cli.output import facts, fields, write, write_json
from cohalg_cli.running import compute_and_show

_BASES = {
    "checked": "checked: the file holds the whole proof",
    "replayed": "replayed: the checker repeated the search",
}

File = Annotated[str, typer.Argument(metavar="FILE", help="From another command's --certificate.")]
Cnf = Annotated[
    str | None,
    typer.Option(metavar="OUT", help="Also write the proof's SAT formula there, in DIMACS CNF."),
]


def verify(path: File, cnf: Cnf = None, json: options.Json = False) -> None:
    """Check a certificate of bandwidth, qap, partition or mincut.

    The checker shares no code with the methods that found the bounds. The exit status is 1 if
    the certificate is invalid.

    \b
    Example:
      cohalg verify k93.json
    """

    def check(progress: "Callable[[cohalg.Progress], object] | None") -> "cohalg.Verification":
        if cnf is not None:
            try:
                write_cnf(path, cnf)  # first, so that a long replay need not be waited for
            except InputError:
                if (verdict := cohalg.verify(path, progress=progress)).valid:
                    raise
                return verdict
        return cohalg.verify(path, progress=progress)

    def show(result: "cohalg.Verification") -> None:
        if json:
            write_json(fields(result))
        else:
            write(facts(_rows(result)))
        if not result.valid:
            raise typer.Exit(Status.FAILED)

    compute_and_show(check, show)


def _rows(result: "cohalg.Verification") -> list[tuple[str, object]]:
    if not result.valid:
        return [("certificate", "invalid"), ("reason", result.reason)]
    rows: list[tuple[str, object]] = [("certificate", f"valid, {result.seconds:.1f} s")]
    if result.problem == "qap":
        rows.append(("problem", f"qap: {wording.counted(result.n or 0, 'facility', 'facilities')}"))
    else:
        vertices = wording.counted(result.n or 0, "vertex", "vertices")
        rows.append(("graph", f"{result.graph}: {vertices}"))
        rows.append(("name", "checked against the family" if result.family else "only a label"))
    if result.sizes:
        rows.append(("problem", f"{result.problem}, parts of sizes {wording.listed(result.sizes)}"))
    subject = "bandwidth" if result.problem == "bandwidth" else "optimum"
    span = wording.span(result.lower or 0, result.upper)
    return [*rows, (subject, span), ("lower bound", _BASES[result.basis])]
