"""``cohalg names``."""

import textwrap

import cohalg
from cohalg_cli import options
from cohalg_cli.output import table, write, write_json


def names(json: options.Json = False) -> None:
    """List the graphs and groups that have a name.

    \b
    Examples:
      cohalg names
      cohalg bandwidth HoffmanSingleton
      cohalg orbitals Paley 13
      cohalg algebra --group M24 --on subsets:4
    """
    known = cohalg.known_names()
    if json:
        write_json(dict(known))
        return
    single = [name for name, meaning in known["graphs"].items() if not meaning]
    write(
        table(["group", "meaning"], known["groups"].items()),
        table(["graph", "meaning"], (row for row in known["graphs"].items() if row[1])),
        "Graphs without parameters\n" + textwrap.fill(", ".join(single), 79),
    )
