"""The picture of a coherent algebra."""

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from cohalg.errors import InputError, require_seed
from cohalg.plot.canvas import frame_matrix, new_figure
from cohalg.schemes.blocks.decomposition import Block
from cohalg.schemes.configuration import CoherentConfiguration

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POINTS = 1_024
_FIELDS = {"R": ("real", "#2b6cb0"), "C": ("complex", "#c2500a"), "H": ("quaternion", "#2f855a")}
_MOST_LINES = 10
_GOLDEN = (5**0.5 - 1) / 2


def plot_algebra(
    configuration: CoherentConfiguration, *, name: str = "", seed: int = 0
) -> "Figure":
    """Draw the colour matrix, with the points sorted by fibre, beside its Wedderburn blocks.

    Each block is drawn once, at its order as a real matrix. Above 1,024 points the colour matrix
    is that of a random sample of them, and it is left out where they cannot be listed. ``name``
    goes in the title, and ``seed`` picks the sample. It needs the extra ``plot``.
    The Matplotlib figure is not registered with pyplot.

    Parameters
    ----------
    configuration
        The algebra to draw.

    Examples
    --------
    >>> import cohalg
    >>> plot_algebra(cohalg.kneser(5, 2).scheme, name="Petersen").get_suptitle()
    'Petersen: coherent algebra of rank 3'
    """
    if not isinstance(configuration, CoherentConfiguration):
        raise InputError(f"expected a CoherentConfiguration, not {type(configuration).__name__}")
    seed = require_seed(seed)
    figure = new_figure(str(name), f"coherent algebra of rank {configuration.rank:,}", (9.5, 5.3))
    blocks = configuration.wedderburn(seed).blocks
    if configuration.has_points:
        left, right = figure.subplots(1, 2)
        _draw_colours(left, configuration, seed)
        _draw_blocks(right, blocks)
    else:
        _draw_blocks(figure.subplots(), blocks)
    return figure


def _draw_colours(axes: "Axes", configuration: CoherentConfiguration, seed: int) -> None:
    from matplotlib import colormaps

    n, rank = configuration.n, configuration.rank
    points = np.argsort(configuration.fibre_labels, kind="stable")
    title = (
        "Relations" if configuration.fibre_sizes[0] == n else "Relations, with the points by fibre"
    )
    if n > _MOST_POINTS:
        points = points[np.sort(np.random.default_rng(seed).choice(n, _MOST_POINTS, replace=False))]
        title += " (sampled)"
    colours = configuration.relations(points[:, None], points)
    if rank <= colormaps["tab10"].N:
        pixels = colormaps["tab10"](colours, bytes=True)
    else:  # steps of the golden ratio keep neighbouring relations far apart in hue
        pixels = colormaps["turbo"](colours * _GOLDEN % 1, bytes=True)
    axes.imshow(pixels, origin="upper", extent=(-0.5, n - 0.5, n - 0.5, -0.5), interpolation="none")
    frame_matrix(axes, n, title)


def _draw_blocks(axes: "Axes", blocks: tuple[Block, ...]) -> None:
    from matplotlib.collections import PolyCollection

    orders = np.array([block.real_order for block in blocks])
    total = int(orders.sum())
    starts = orders.cumsum() - orders - 0.5
    squares = starts[:, None, None] + orders[:, None, None] * [[0, 0], [0, 1], [1, 1], [1, 0]]
    colours = [_FIELDS[block.field][1] for block in blocks]
    axes.add_collection(PolyCollection(list(squares), color=colours, linewidth=0.5))
    kinds = Counter((block.size, block.field) for block in blocks)
    lines = [
        f"{count:,} {_FIELDS[field][0]} of order {size:,}" for (size, field), count in kinds.items()
    ]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = ["..."]
    box = {"facecolor": "white", "edgecolor": "none"}
    axes.text(0.04, 0.04, "\n".join(lines), transform=axes.transAxes, va="bottom", bbox=box)
    frame_matrix(axes, total, f"Wedderburn blocks, each once: real order {total:,}")
