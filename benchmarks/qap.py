"""QAPLIB instances as whole processes: ``python benchmarks/qap.py [table] [fixing] [limit]``.

COHALG_TEST_DATA must name a folder that holds ``qaplib/*.dat``.
"""

import os
import sys
from pathlib import Path

from common import Run, command, show

#: The relaxation's value from an independent implementation, and the best cost in QAPLIB.
REFERENCE = {
    "esc16a": (63.285, 68),
    "esc16b": (290.00, 292),
    "esc16c": (154.00, 160),
    "esc16d": (13.000, 16),
    "esc16e": (26.337, 28),
    "esc16f": (0, 0),
    "esc16g": (None, None),
    "esc16h": (976.23, 996),
    "esc16i": (None, None),
    "esc16j": (7.7942, 8),
    "esc32a": (103.32, 130),
    "esc32b": (131.88, 168),
    "esc32c": (615.18, 642),
    "esc32d": (None, None),
    "esc32e": (1.900, 2),
    "esc32g": (None, None),
    "esc32h": (424.4, 438),
    "esc64a": (97.75, 116),
    "esc128": (51.75, 64),
    "nug12": (567.99, 578),
    "had12": (1652, 1652),
    "tai64c": (1811366, 1855928),
    "tai256c": (None, 44759294),
}
COLUMNS = ["lower bound", "gap to value", "upper", "status", "s", "MiB"]


def run(name: str, flags: str = "") -> Run:
    return command(f"qap {Path(os.environ['COHALG_TEST_DATA'], 'qaplib', name)}.dat --json {flags}")


def cells(done: Run) -> list[object]:
    record = done.json
    lower, value = record["lower_bound"], record["value"]
    gap = (value - lower) / max(1, abs(value))
    figures = [f"{lower:z.4f}", f"{gap:.0e}", round(record["upper_bound"])]
    return [*figures, record["status"], done.seconds, done.mebibytes]


def table() -> None:
    rows = [
        [name, *("-" if known is None else str(known) for known in reference), *cells(run(name))]
        for name, reference in REFERENCE.items()
    ]
    show("The relaxation", ["instance", "reference", "best known", *COLUMNS], rows)


def fixing() -> None:
    rows = []
    for name in ("esc16a", "esc16h", "esc32c", "esc32e", "tai64c"):
        for fix in (1, 2):
            done = run(name, f"--fix {fix} --time-limit 60")
            rows.append([name, fix, done.json["subproblems"], *cells(done)])
    show("Fixing, for at most 60 s", ["instance", "fix", "subproblems", *COLUMNS], rows)


def limit() -> None:
    done = run("bur26a", "--time-limit 20")
    met = done.seconds <= 22 and done.json["lower_bound"] <= 5426670
    show("Little symmetry, 20 s", ["instance", *COLUMNS, "met"], [["bur26a", *cells(done), met]])


if __name__ == "__main__":
    if not os.environ.get("COHALG_TEST_DATA"):
        raise SystemExit(__doc__)
    for part in (table, fixing, limit):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
