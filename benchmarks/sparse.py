"""`cohalg bandwidth` on sparse graphs, with every certificate verified.

Run: python benchmarks/sparse.py [hb113] [named] [--time-limit SECONDS] [--only NAME ...]
The graphs are in the folders ``hb113`` and ``named`` of COHALG_TEST_DATA. A NAME may hold ``*``.
"""

import argparse
import csv
import os
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

import cohalg
from common import command, show

SECONDS = {"hb113": 15.0, "named": 30.0}
HEADER = ["graph", "n", "published", "cohalg", "lower by", "upper by", "s", "checked in s"]


def published_bounds() -> dict[str, tuple[int, int]]:
    """Attributed to Torres-Jimenez et al., Information Sciences 303 (2015); seen second-hand."""
    with Path(__file__).with_name("hb113.tsv").open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {row["instance"]: (int(row["lower"]), int(row["upper"])) for row in rows}


def span(lower: int, upper: int) -> str:
    return str(lower) if lower == upper else f"{lower}-{upper}"


def solve(path: Path, seconds: float) -> tuple[dict, float, float]:
    """Return the result, the seconds of its process, and those of checking its certificate."""
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder) / "certificate.json"
        run = command(f"bandwidth {path} --time-limit {seconds} --certificate {certificate} --json")
        verdict = cohalg.verify(certificate)
    result = run.json
    if (verdict.lower, verdict.upper) != (result["lower"], result["upper"]):
        sys.exit(f"{path.name}: the certificate does not prove the result: {verdict}")
    return result, run.seconds, verdict.seconds


def measure(folder: Path, seconds: float, patterns: list[str]) -> None:
    published, rows = published_bounds(), []
    closed = compared = lower_met = upper_met = 0
    for path in sorted([*folder.glob("*.mtx"), *folder.glob("*.rnd"), *folder.glob("*.gr")]):
        name = path.name.split(".")[0]
        if not any(fnmatch(name, pattern) for pattern in patterns):
            continue
        result, *times = solve(path, seconds)
        lower, upper, known = result["lower"], result["upper"], published.get(name)
        closed += lower == upper
        if known:
            compared += 1
            lower_met += lower >= known[0]
            upper_met += upper <= known[1]
        methods = result["lower_method"], result["upper_method"]
        bounds = span(*known) if known else "", span(lower, upper)
        rows.append([name, result["n"], *bounds, *methods, *times])
        print(name, *bounds, file=sys.stderr, flush=True)
    show(f"{folder.name}, {seconds:g} s each", HEADER, rows)
    print(f"closed: {closed} of {len(rows)}")
    if compared:
        print(f"lower bound at least the published one: {lower_met} of {compared}")
        print(f"ordering at most the published width: {upper_met} of {compared}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help="hb113 or named; both by default")
    parser.add_argument("--time-limit", type=float, help="15 for hb113 and 30 for named by default")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="NAME")
    arguments = parser.parse_args()
    data = Path(os.environ.get("COHALG_TEST_DATA") or sys.exit("COHALG_TEST_DATA is not set"))
    for name in arguments.sets or SECONDS:
        if name not in SECONDS or not (data / name).is_dir():
            parser.error(f"there is no set {name} in {data}")
        measure(data / name, arguments.time_limit or SECONDS[name], arguments.only)
