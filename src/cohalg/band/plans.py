"""Which lower-bound methods each choice of ``method`` runs, and in what order."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from cohalg.band.board import Board, Piece
from cohalg.band.context import Context
from cohalg.band.lower.balls import ball_bound, degree_bound
from cohalg.band.lower.cuts.branching import branch
from cohalg.band.lower.cuts.eigenvalues import eigenvalue_search
from cohalg.band.lower.cuts.sizes import RelaxationSearch
from cohalg.band.lower.cuts.three_point import three_point_search
from cohalg.band.lower.formula.search import solve_formulas
from cohalg.band.lower.linkage import raise_by_linkage
from cohalg.band.lower.prefixes.search import list_prefixes
from cohalg.band.lower.windows.climb import narrow_windows
from cohalg.errors import LimitError, SolverError
from cohalg.parallel.runner import first

_DEFAULT_SECONDS = 30.0
#: Under ``auto`` these end soon with strong bounds, and all but keep a worker until they have.
_FIRST_METHODS = ("degree", "ball", "eig", "three-point")
FIRST_SHARE = 32.0
_SMALL = 30  # vertices; the exact searches settle these sooner
_HEAD_START = 0.5  # seconds


@dataclass(frozen=True)
class Plan:
    """The chains run side by side, and the methods of one chain one after another."""

    #: Each chain with its share of the workers' time. The ordering heuristics have the share 1.
    chains: dict[tuple[str, ...], float]
    time_limit: float | None = None
    #: The methods that the result lists even if the bounds meet before they have run.
    listed: tuple[str, ...] = ()


def _ladder(*methods: str, time_limit: float | None = None) -> Plan:
    """Methods of rising strength."""
    return Plan({methods: 1.0}, time_limit, methods)


PLANS = {
    "auto": Plan(
        {
            ("degree", "ball", "linkage"): 0.5,
            ("eig", "three-point", "qap", "fix", "branch"): 0.5,
            ("exact",): 2.0,
            ("prefix",): 1.0,
            ("window",): 2.0,
        },
        _DEFAULT_SECONDS,
    ),
    "eig": _ladder("eig"),
    "cop": _ladder("eig", "cop"),
    "qap": _ladder("eig", "qap"),
    "fix": _ladder("eig", "qap", "fix"),
    "three-point": _ladder("three-point"),
    "branch": _ladder("eig", "qap", "fix", "branch", time_limit=_DEFAULT_SECONDS),
    "exact": _ladder("exact", time_limit=_DEFAULT_SECONDS),
    "prefix": _ladder("prefix", time_limit=_DEFAULT_SECONDS),
    "window": _ladder("window", time_limit=_DEFAULT_SECONDS),
}


async def _degree(context: Context, piece: Piece) -> None:
    found = degree_bound(piece.graph)
    context.board.prove("degree", found.lower, piece, found)


async def _ball(context: Context, piece: Piece) -> None:
    found = await context.lane.call(ball_bound, piece.graph, context.seed)
    context.board.prove("ball", found.lower, piece, found)


_METHODS: dict[str, Callable[[Context, Piece], Awaitable[None]]] = {
    "degree": _degree,
    "ball": _ball,
    "linkage": raise_by_linkage,
    "eig": eigenvalue_search,
    "cop": lambda context, piece: RelaxationSearch(context, piece, "cop").run(),
    "qap": lambda context, piece: RelaxationSearch(context, piece, "qap").run(),
    "fix": lambda context, piece: RelaxationSearch(context, piece, "fix").run(),
    "three-point": three_point_search,
    "branch": branch,
    "exact": solve_formulas,
    "prefix": list_prefixes,
    "window": narrow_windows,
}


async def give_head_start(board: Board) -> None:
    """Wait while the formula tries a small graph, which it mostly settles before numba loads."""
    if board.graph.n <= _SMALL:
        await asyncio.sleep(_HEAD_START)


async def follow(chain: tuple[str, ...], context: Context) -> None:
    """Run each method on every component on which it could still raise the bound."""
    board = context.board

    async def attempt(name: str, piece: Piece) -> None:
        try:
            await board.only_while(lambda: board.is_open(piece), _METHODS[name](context, piece))
        except LimitError as error:
            if not context.choosy:
                raise
            board.note(f"{name} was skipped: {error}")
        except SolverError as error:
            board.note(f"{name} failed: {error}")

    for name in (name for name in chain if name not in board.bounds):
        if context.choosy and name == "three-point":
            await give_head_start(board)
        urgent = context.choosy and name in _FIRST_METHODS and board.graph.n > _SMALL
        context.lane.weight = FIRST_SHARE if urgent else context.lane.share
        notes = len(board.notes)
        await first((attempt(name, piece) for piece in board.open_pieces()), context.lane.jobs)
        if not context.choosy and len(board.notes) == notes:
            board.inherit(name)
