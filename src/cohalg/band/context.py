"""What every lower-bound method is given."""

import math
from dataclasses import dataclass

from cohalg.band.board import Board
from cohalg.parallel.runner import Lane
from cohalg.solvers.request import Request


@dataclass(frozen=True)
class Context:
    """``choosy`` is set when cohalg picks the methods, and may skip one that costs too much."""

    board: Board
    lane: Lane
    request: Request
    seed: int
    choosy: bool

    @property
    def allowance(self) -> float:
        """The most seconds of one core that a method may be expected to take."""
        return self.lane.seconds_left * self.lane.jobs / 2 if self.choosy else math.inf
