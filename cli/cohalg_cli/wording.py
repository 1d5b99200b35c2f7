"""How numbers, graphs and blocks read in a table."""

import itertools
import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import cohalg
from cohalg.frontend import printable

_PLACES = 6
_EXACT = Context(prec=400)  # enough digits for any float


def estimate(value: float) -> str:
    """Round to the nearest."""
    return f"{value:z.{_PLACES}f}" if math.isfinite(value) else "-"


def lower_bound(value: float) -> str:
    """Round down, so that the printed number is still a lower bound."""
    return _rounded(value, ROUND_FLOOR)


def upper_bound(value: float) -> str:
    """Round up, so that the printed number is still an upper bound."""
    return _rounded(value, ROUND_CEILING)


def _rounded(value: float, direction: str) -> str:
    if not math.isfinite(value):
        return "-" if math.isnan(value) else str(value)
    return f"{Decimal(value).quantize(Decimal(10) ** -_PLACES, direction, _EXACT):zf}"


def span(lower: float, upper: float | None) -> str:
    """Say what two bounds leave open. The upper one may be missing."""
    low = str(lower) if isinstance(lower, int) else lower_bound(lower)
    if upper is None:
        return f"at least {low}"
    high = str(upper) if isinstance(upper, int) else upper_bound(upper)
    return low if lower == upper else f"between {low} and {high}"


def order(value: int) -> str:
    """Write a group's order: in full up to 12 digits, and rounded after that."""
    return str(value) if value < 10**12 else f"{Decimal(value):.4e}"


def counted(count: int, one: str, many: str = "") -> str:
    """Write a count with its noun."""
    return f"{count} {one if count == 1 else many or one + 's'}"


def listed(numbers: Iterable[int]) -> str:
    """Write a pair or part sizes as the command line takes them."""
    return ",".join(map(str, numbers))


def title(graph: "cohalg.Graph") -> str:
    """Name a graph, with its size."""
    vertices = counted(graph.n, "vertex", "vertices")
    return f"{printable(graph.name)}: {vertices}, {counted(graph.edge_count, 'edge')}"


def block_sizes(blocks: Iterable["cohalg.Block"]) -> str:
    """Write ``5 3^2 1C`` for a real block of order 5, two of order 3 and a complex one."""
    names = (f"{block.size}{block.field.removeprefix('R')}" for block in blocks)
    runs = ((name, len(list(run))) for name, run in itertools.groupby(names))
    return " ".join(name if count == 1 else f"{name}^{count}" for name, count in runs) or "-"
