"""The order in which a search is asked "is the bandwidth at most k?"."""

import itertools
from collections.abc import Awaitable, Callable
from typing import TypeAlias

from cohalg._arrays import Ints
from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.groups.permutation import orbit_labels
from cohalg.parallel.runner import first

#: Works on a width with an effort of 1, 2, 4, ..., and puts what it finds on the board. It
#: returns whether more effort could decide that width.
Attempt: TypeAlias = Callable[[int, int], Awaitable[bool]]
#: The share of the time for a search that does not suit the graph.
UNSUITED_WEIGHT = 0.25
_LARGE_ORBIT = 10


def has_large_orbits(generators: Ints) -> bool:
    """Whether the group has at most one orbit for every ten vertices."""
    return bool(_LARGE_ORBIT * (orbit_labels(generators).max() + 1) <= generators.shape[1])


async def close_gap(context: Context, piece: Piece, attempt: Attempt) -> None:
    """Ask about the width just under the best ordering's, which would settle all at once.

    Beside that, climb from the lower bound in growing steps, for when that question is too hard.
    """
    board = context.board

    async def ask(width: int, effort: int) -> bool | None:
        """None if the width has left the gap, through this attempt or another method's."""
        again = False

        def is_open() -> bool:
            return board.lower <= width < piece.ordering.width

        async def work() -> None:
            nonlocal again
            again = await attempt(width, effort)

        await board.only_while(is_open, work())
        return again if is_open() else None

    async def from_above() -> None:
        while board.is_open(piece):
            width = piece.ordering.width - 1
            for power in itertools.count():
                if not (again := await ask(width, 1 << power)):
                    break
            if again is not None and not await board.narrower(piece):
                return

    async def from_below() -> None:
        step, effort = 1, 1
        while (width := min(board.lower + step - 1, piece.ordering.width - 2)) >= board.lower:
            again = await ask(width, effort)
            if again is None:
                step *= 2
            elif width > board.lower:
                step = 1
            elif again:
                effort *= 2
            else:
                return

    await first([from_above(), from_below()], 2)
