"""Bounds on codes and crossing numbers, by the examples as whole processes.

Name `codes`, `weights` or `crossings` to run only that table. `weights` takes every fifth row of
its table, and `all-weights` all of them.
"""

import sys
from pathlib import Path

from common import show
from large_algebras import measure

EXAMPLES = Path(__file__).parents[1] / "examples"
COSTS = ["s", "CPU s", "MiB"]
# fmt: off
#: Tables I and II of Schrijver (2005): n, d, perhaps w, and the semidefinite bound.
CODES = [
    (19, 6, 1280), (23, 6, 13766), (25, 6, 47998), (19, 8, 142), (20, 8, 274), (25, 8, 5477),
    (27, 8, 17768), (28, 8, 32151), (22, 10, 87), (25, 10, 503), (26, 10, 886),
]
WEIGHTS = [
    (17, 6, 7, 228), (17, 6, 8, 280), (18, 6, 6, 199), (19, 6, 8, 718), (21, 6, 9, 2359),
    (21, 6, 10, 2685), (22, 6, 9, 3736), (22, 6, 10, 4415), (26, 6, 11, 42075),
    (26, 6, 12, 50169), (21, 8, 9, 314), (21, 8, 10, 383), (22, 8, 9, 473), (22, 8, 10, 634),
    (22, 8, 11, 680), (23, 8, 9, 707), (23, 8, 10, 1025), (23, 8, 11, 1288), (24, 8, 9, 1041),
    (24, 8, 10, 1551), (24, 8, 11, 2142), (25, 8, 9, 1486), (25, 8, 10, 2333),
    (25, 8, 11, 3422), (25, 8, 12, 4087), (26, 8, 9, 2108), (26, 8, 10, 3496),
    (26, 8, 11, 5225), (26, 8, 12, 6741), (26, 8, 13, 7080), (27, 8, 10, 4986),
    (27, 8, 11, 7833), (27, 8, 13, 11981), (28, 8, 10, 7016), (28, 8, 12, 17011),
    (28, 8, 13, 21152), (28, 8, 14, 22710), (22, 10, 10, 72), (22, 10, 11, 80),
    (24, 10, 9, 118), (25, 10, 11, 380), (25, 10, 12, 434), (26, 10, 10, 406),
    (26, 10, 11, 566), (26, 10, 12, 702), (26, 10, 13, 754), (27, 10, 10, 571),
    (27, 10, 11, 882), (27, 10, 12, 1201), (27, 10, 13, 1419), (28, 10, 11, 1356),
    (28, 10, 12, 1977), (25, 12, 10, 37), (26, 12, 11, 66), (26, 12, 13, 91), (27, 12, 10, 64),
    (28, 12, 10, 87),
]
# fmt: on
#: As published by de Klerk, Pasechnik, Schrijver and others. The last digit may be low.
ALPHAS = {7: 4.3593, 8: 5.8598, 9: 7.7352}


def example(name: str, *numbers: int) -> tuple[list[str], list[object]]:
    """Return the last word of each line that an example prints, and its costs."""
    code = f"import runpy; runpy.run_path({str(EXAMPLES / name)!r}, run_name='__main__')"
    output, costs = measure(code, *map(str, numbers))
    return [line.split()[-1] for line in output.splitlines()], costs


def codes(table: list[tuple[int, ...]]) -> None:
    rows = []
    for *numbers, published in table:
        (*_, delsarte, schrijver), costs = example("code_bound.py", *numbers)
        rows.append([f"A{tuple(numbers)}", delsarte, schrijver, published, *costs])
    show("Codes", ["code", "Delsarte", "Schrijver", "published", *COSTS], rows)


def crossings() -> None:
    rows = []
    for m, published in ALPHAS.items():
        words, costs = example("crossing_number.py", m)
        rows.append([m, words[-1], str(published), *costs])
    show("Crossing numbers", ["m", "safe bound on alpha", "published", *COSTS], rows)


TABLES = {
    "codes": lambda: codes(CODES),
    "weights": lambda: codes(WEIGHTS[::5]),
    "all-weights": lambda: codes(WEIGHTS),
    "crossings": crossings,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or ["codes", "weights", "crossings"]:
        TABLES[name]()
