"""The picture of a bandwidth result."""

from typing import TYPE_CHECKING

import numpy as np

from cohalg._arrays import Bools, Ints
from cohalg.band.result import BandwidthResult
from cohalg.errors import InputError
from cohalg.plot.canvas import frame_matrix, new_figure
from cohalg.schemes.graphs.convert import GraphLike, as_graph
from cohalg.schemes.graphs.graph import Graph

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: Fewer than a panel has pixels, so that no lone entry is lost in drawing.
_MOST_CELLS = 256
_EDGES_AT_ONCE = 2**20
_INK = (23, 55, 94, 255)
_UPPER, _BAND, _BEST, _OTHER = "#c2500a", "#fdebd9", "#2b6cb0", "#a9c4e2"


def plot_bandwidth(graph: GraphLike, result: BandwidthResult) -> "Figure":
    """Draw the matrix before and after ordering, with its band, and each method's bound.

    Above 256 vertices a cell stands for a square of entries, and is dark if any is an edge.
    It needs the extra ``plot``. The Matplotlib figure is not registered with pyplot.

    Parameters
    ----------
    graph, result
        A graph, and what `bandwidth` returned for it.

    Examples
    --------
    >>> import cohalg
    >>> cube = cohalg.hypercube(3)
    >>> plot_bandwidth(cube, cohalg.bandwidth(cube, "qap")).get_suptitle()
    'Q(3): bandwidth 4'
    """
    graph = as_graph(graph)
    if not isinstance(result, BandwidthResult):
        raise InputError(f"expected a BandwidthResult, not {type(result).__name__}")
    if result.ordering is None or result.upper is None:
        raise InputError(f"there is no ordering to draw: {graph.name} is too large to list")
    if result.n != graph.n or graph.width(result.ordering) != result.upper:
        raise InputError(f"the result is for another graph than {graph.name}")
    span = f"{result.upper:,}"
    if not result.optimal:
        span = f"between {result.lower:,} and {span}"
    figure = new_figure(graph.name, f"bandwidth {span}", (11, 4))
    before, after, bounds = figure.subplots(1, 3)
    _draw_matrix(before, graph, np.arange(graph.n), "As given")
    _draw_matrix(after, graph, result.ordering, "Reordered")
    _draw_bounds(bounds, result, result.upper)
    return figure


def _occupied(graph: Graph, ordering: Ints) -> Bools:
    """Tell which cells of a coarse grid over the reordered matrix hold an edge."""
    cells = min(graph.n, _MOST_CELLS)
    cell = np.argsort(ordering) * cells // graph.n
    grid = np.zeros((cells, cells), dtype=bool)
    for start in range(0, len(graph.edges), _EDGES_AT_ONCE):
        rows, columns = cell[graph.edges[start : start + _EDGES_AT_ONCE]].T
        grid[rows, columns] = True
    return grid | grid.T


def _draw_matrix(axes: "Axes", graph: Graph, ordering: Ints, title: str) -> None:
    width = graph.width(ordering)
    ends = np.array([-0.5, graph.n - 0.5])
    reach = width + 1  # the band's border touches the outer corners of the farthest entries
    axes.fill_between(ends, ends - reach, ends + reach, color=_BAND, zorder=0)
    for side in (-reach, reach):
        axes.plot(ends, ends + side, color=_UPPER, linewidth=1, zorder=1)
    pixels = (_occupied(graph, ordering)[..., None] * _INK).astype(np.uint8)
    first, last = ends
    axes.imshow(
        pixels, origin="upper", extent=(first, last, last, first), interpolation="none", zorder=2
    )
    frame_matrix(axes, graph.n, f"{title}: width {width:,}")


def _draw_bounds(axes: "Axes", result: BandwidthResult, upper: int) -> None:
    bounds = {**result.bounds, result.lower_method: result.lower}
    methods = sorted(bounds, key=bounds.__getitem__)
    values = [bounds[method] for method in methods]
    colours = [_BEST if value == result.lower else _OTHER for value in values]
    places = range(len(methods) + 1)
    bars = axes.barh(places, [*values, upper], height=0.6, color=[*colours, _UPPER])
    axes.bar_label(bars, fmt="{:,.0f}", padding=4, bbox={"color": "white", "pad": 0.5})
    # A resumed result takes the name of its method from a file.
    axes.set_yticks(places, [*methods, "upper bound"], parse_math=False, usetex=False)
    axes.axvline(upper, color=_UPPER, linewidth=1, linestyle="--")
    axes.set(xlim=(0, 1.25 * max(upper, 1)), ylim=(max(len(places), 4) - 0.4, -0.6))
    axes.set_xticks([])
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    axes.set_title("Proved when the run ended", fontsize="medium")
