"""Making and saving figures, without pyplot's global state or a display."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from cohalg._display import printable
from cohalg._files import PathLike, replacing, require_writable
from cohalg.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: Each format, with the metadata to leave out so that equal pictures give equal files.
_FORMATS = {"png": "Software", "svg": "Date", "pdf": "CreationDate"}
_LONGEST_NAME = 48
_DPI = 130


def _figure_class() -> "type[Figure]":
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise InputError(
            'plots need Matplotlib: run pip install ".[plot]" in cohalg\'s folder'
        ) from error
    return Figure


def _format(path: PathLike) -> str:
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in _FORMATS:
        raise InputError(f"cannot plot to {path}: its name must end in .png, .svg or .pdf")
    return extension


def require_plottable(path: PathLike) -> None:
    """Refuse a picture that could not be saved, before any work is spent on its content."""
    _format(path)
    require_writable(path)
    _figure_class()


def new_figure(name: str, summary: str, size: tuple[float, float]) -> "Figure":
    """Return an empty figure. ``name`` is the user's text, and is never read as markup."""
    name = printable(name)
    if len(name) > _LONGEST_NAME:
        name = f"...{name[3 - _LONGEST_NAME :]}"
    figure = _figure_class()(figsize=size, dpi=_DPI, layout="constrained")
    figure.suptitle(f"{name}: {summary}" if name else summary, parse_math=False, usetex=False)
    return figure


def frame_matrix(axes: "Axes", order: int, title: str) -> None:
    """Give ``axes`` the coordinates of a square matrix, with entry (i, j) centred on x=j, y=i."""
    axes.set(xlim=(-0.5, order - 0.5), ylim=(order - 0.5, -0.5), aspect="equal")
    axes.set_title(title, fontsize="medium")
    axes.locator_params(integer=True, nbins=4, min_n_ticks=1)
    axes.tick_params(labelsize="small")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:z,.0f}")


def save(figure: "Figure", path: PathLike) -> None:
    """Write ``figure`` atomically, in the format that the extension names."""
    from matplotlib import rc_context

    extension = _format(path)
    with replacing(path) as file, warnings.catch_warnings(), rc_context({"svg.hashsalt": "cohalg"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # such a letter is drawn as a box
        figure.savefig(file, format=extension, metadata={_FORMATS[extension]: None})
