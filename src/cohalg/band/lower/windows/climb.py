"""The widths that the window search is asked about."""

import numpy as np

from cohalg._arrays import Ints
from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.decision import UNSUITED_WEIGHT, has_large_orbits
from cohalg.band.lower.windows.race import Race
from cohalg.limits import require_algebra_size, require_time
from cohalg.schemes.graphs.graph import Graph

_STINT = 0.4  # seconds
_LEAP_STINT = 0.05  # for a width above the least open one
_PATIENCE = 3  # stints without a result, while another search holds the bound
_SECONDS_PER_ARC = 1e-8
_MOST_GENERATORS = 200
_SMALL = 30  # vertices; the formula settles these before the kernels are compiled


async def narrow_windows(context: Context, piece: Piece) -> None:
    """Raise the lower bound, in leaps while that is easy."""
    board, graph, lane = context.board, piece.graph, context.lane
    # With no vertex of low degree, a graph has no outskirts from which an ordering must start.
    if context.choosy and (graph.n <= _SMALL or 8 * graph.adjacency.sum(axis=0).min() > graph.n):
        return
    require_algebra_size(graph.n)
    require_time(_SECONDS_PER_ARC * graph.n * len(graph.edges), context.allowance)
    generators, asked = np.zeros((0, graph.n), np.int64), False
    race, leader = None, 0
    # Leaps stay under ``hard``, a width that one has failed on. Stints are counted since a proof.
    leap, hard, stints = 0, graph.n, 0
    while board.is_open(piece):
        room = min(hard, piece.ordering.width) - board.lower
        leap = max(0, min(leap, room // 2 - 1))
        width = board.lower + leap
        if race is None or race.width != width:
            race = Race(graph, width, generators, leader)
        board.report(f"window: is it at most {width}?")
        race = await lane.call(race.run, _LEAP_STINT if leap else _STINT)
        if race.proof:
            board.prove("window", width + 1, piece, race.proof)
            leader, leap, stints = race.leader, 2 * leap + 1, 0
            lane.weight = lane.share
        elif leap:
            hard = width
        elif not asked:  # not before, as the group costs more than an easy search
            generators, asked = await lane.call(_generators, graph), True
            if len(generators):
                race, hard = None, graph.n
        else:
            stints += 1
            outdone = board.lower_method not in ("degree", "ball", "window")
            if race.stuck:
                return
            if outdone and stints > _PATIENCE and has_large_orbits(generators):
                lane.weight = UNSUITED_WEIGHT


def _generators(graph: Graph, deadline: float) -> Ints:
    return np.array(graph.group.generators[:_MOST_GENERATORS], np.int64).reshape(-1, graph.n)
