"""``cohalg verify``."""

from typing import Annotated

import typer

import cohalg
from cohalg_cli import options, wording
from cohalg_cli.errors import Status
from cohalg_cli.output import facts, fields, write, write_json
from cohalg_cli.running import compute_and_show

_BASES = {
    "checked": "checked: the file holds the whole proof",
    "replayed": "replayed: the checker repeated the search",
}

File = Annotated[str, typer.Argument(metavar="FILE", help="From bandwidth --certificate.")]


def verify(path: File, json: options.Json = False) -> None:
    """Check a certificate of bandwidth bounds.

    The checker shares no code with the methods that found the bounds. The exit status is 1 if
    the certificate is invalid.

    \b
    Example:
      cohalg verify k93.json
    """

    def show(result: "cohalg.Verification") -> None:
        if json:
            write_json(fields(result))
        else:
            write(facts(_rows(result)))
        if not result.valid:
            raise typer.Exit(Status.FAILED)

    compute_and_show(lambda progress: cohalg.verify(path, progress=progress), show)


def _rows(result: "cohalg.Verification") -> list[tuple[str, object]]:
    if not result.valid:
        return [("certificate", "invalid"), ("reason", result.reason)]
    exact = result.lower == result.upper
    return [
        ("certificate", f"valid, {result.seconds:.1f} s"),
        ("graph", f"{result.graph}: {wording.counted(result.n or 0, 'vertex', 'vertices')}"),
        ("name", "checked against the family" if result.family else "only a label"),
        ("bandwidth", result.lower if exact else f"between {result.lower} and {result.upper}"),
        ("lower bound", _BASES[result.basis]),
    ]
