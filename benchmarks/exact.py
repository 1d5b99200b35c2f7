"""The method exact as whole processes, with each certificate verified.

``python benchmarks/exact.py [short] [long] [NAME ...] [--limit SECONDS]``

COHALG_TEST_DATA must name a folder that holds ``qaplib/*.dat``. Without it only the bisections run.
"""

import argparse
import os
import resource
import tempfile
from pathlib import Path

from common import command, show

#: For each instance: its optimum, from QAPLIB or the literature, and the seconds that it may take.
ESC16 = dict(zip("abcdefghij", [68, 292, 160, 16, 28, 0, 26, 996, 14, 8], strict=True))
SHORT = {
    **{f"esc16{letter}": (optimum, 10) for letter, optimum in ESC16.items()},
    "nug12": (578, 10),
    "nug15": (1150, 10),
    "esc32d": (200, 10),
    "esc32e": (2, 10),
    "esc32g": (6, 10),
    "tai64c": (1855928, 60),
    "H(3,3)": (26, 60),
    "J(9,3)": (232, 60),
}
LONG = {
    "esc32a": (130, 120),
    "esc32b": (168, 120),
    "esc32c": (642, 120),
    "esc32h": (438, 120),
    "esc64a": (116, 120),
    "esc128": (64, 120),
}
BISECTIONS = {"H(3,3)": "H 3 3 --sizes 14,13", "J(9,3)": "J 9 3 --sizes 42,42"}
COLUMNS = ["instance", "optimum", "lower", "upper", "nodes", "s", "CPU s", "verify s", "KiB", "met"]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def row(name: str, limit: float | None) -> list[object]:
    optimum, allowed = (SHORT | LONG)[name]
    if name in BISECTIONS:
        problem = f"partition {BISECTIONS[name]}"
    elif folder := os.environ.get("COHALG_TEST_DATA"):
        problem = f"qap {Path(folder, 'qaplib', name)}.dat"
    else:
        return [name, optimum, "skipped: no data"]
    with tempfile.TemporaryDirectory() as scratch:
        path, before = Path(scratch, "tree.json"), cpu_seconds()
        flags = f"--method exact --time-limit {limit or allowed} --certificate {path} --json"
        run = command(f"{problem} {flags}")
        cpu, check, size = cpu_seconds() - before, command(f"verify {path} --json"), path.stat()
    result, verdict = run.json, check.json
    lower, upper = result["lower"], round(result["upper_bound"])
    if (verdict["lower"], verdict["upper"]) != (lower, upper) or not lower <= optimum <= upper:
        raise SystemExit(f"{name}: {lower} to {upper} is false, or is not what was verified")
    met = result["optimal"] and run.seconds + check.seconds <= allowed
    figures = [run.seconds, cpu, check.seconds, size.st_size >> 10]
    return [name, optimum, lower, upper, result["nodes"], *figures, met]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["short", "long"])
    parser.add_argument("--limit", type=float, help="seconds for each run, in place of its own")
    given, groups = parser.parse_args(), {"short": SHORT, "long": LONG}
    names = [name for word in given.names for name in groups.get(word, [word])]
    if unknown := [name for name in names if name not in SHORT | LONG]:
        parser.error(f"no such instance: {', '.join(unknown)}")
    show("Proved and verified", COLUMNS, [row(name, given.limit) for name in names])
