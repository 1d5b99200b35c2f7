"""The method ``exact``: which formula is asked about a width, from one cut up to all."""

from dataclasses import dataclass

from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.decision import UNSUITED_WEIGHT, close_gap, has_large_orbits
from cohalg.band.lower.formula import encoding, refinement
from cohalg.band.lower.formula.breaking import break_symmetry
from cohalg.band.proofs import FormulaProof, SymmetryBreaking
from cohalg.errors import SolverError
from cohalg.limits import require_algebra_size, require_memory

_FIRST_SECONDS = 0.5
_MOST_SECONDS = 30.0
_WHOLE_SHARE = 0.1  # of the time left, for building the whole formula before any part of it
_BUILDING_SHARE = 0.5
_NOTED_SECONDS = 3.0  # with less left, a formula that is left out is no news
_SUITED_WEIGHT = 8.0
_CLOSE_GAP = 3
_HARD_EFFORT = 4
_COUNTED_VERTICES = 400
_FEW_CUTS, _MANY_CUTS = 10, 32


async def solve_formulas(context: Context, piece: Piece) -> None:
    """Close the gap with a SAT solver."""
    graph, lane = piece.graph, context.lane
    require_algebra_size(graph.n)
    breaking = await lane.call(break_symmetry, graph)
    memory, _ = encoding.formula_cost(graph, FormulaProof(context.board.lower, breaking, (1,)))
    require_memory("the formula", memory, context.request.memory_limit)
    await close_gap(context, piece, _Search(context, piece, breaking).attempt)


@dataclass
class _Agenda:
    """What is left to ask about one width: first the runs, once they are listed, then ``cuts``."""

    cuts: tuple[int, ...]
    runs: list[tuple[int, ...]] | None = None


class _Search:
    def __init__(self, context: Context, piece: Piece, breaking: SymmetryBreaking) -> None:
        self._context, self._piece, self._breaking = context, piece, breaking
        self._agendas: dict[int, _Agenda] = {}
        self._has_large_orbits = has_large_orbits(breaking.generators)

    async def attempt(self, width: int, effort: int) -> bool:
        """Ask until the width is decided or a formula takes too long; True in that last case."""
        board, lane, graph = self._context.board, self._context.lane, self._piece.graph
        board.report(f"exact: is it at most {width}?")
        agenda = self._agendas[width] = self._agendas.get(width) or _Agenda(self._first_cuts(width))
        while True:
            cuts = agenda.runs[0] if agenda.runs else agenda.cuts
            question = self._question(width, cuts, effort)
            if not self._affords(question, _BUILDING_SHARE):
                if lane.seconds_left > _NOTED_SECONDS:
                    board.note("exact left out formulas too large for the time or memory")
                return False
            lane.weight = self._weight()
            building = encoding.formula_cost(graph, question)[1]
            stint = min(_FIRST_SECONDS * effort, _MOST_SECONDS) + building
            answer = await lane.call(encoding.decide, graph, question, stint)
            if answer is None:
                if self._breaking.closed and agenda.runs is None and len(cuts) > _FEW_CUTS:
                    agenda.runs = refinement.cut_runs(graph, width) if effort > 1 else None
                return True
            if answer is False:
                board.prove("exact", width + 1, self._piece, question)
                return False
            board.offer(self._piece, answer, "exact")
            if graph.width(answer) <= width:
                return False
            if len(cuts) == graph.n - width - 1:
                raise SolverError(f"the SAT solver's model is wider than {width}")
            if agenda.runs:
                agenda.runs = [run for run in agenda.runs if run != cuts]
            else:
                orderings = [answer, self._piece.ordering.vertices]
                agenda.cuts = refinement.more_cuts(graph, width, cuts, orderings)

    def _weight(self) -> float:
        """Reflections make the formula the best search, and other symmetry serves ``prefix``.

        With neither, it seldom decides a width unless the bounds are already close.
        """
        if self._breaking.closed:
            return _SUITED_WEIGHT
        is_close = self._piece.ordering.width - self._context.board.lower <= _CLOSE_GAP
        suited = is_close and not self._has_large_orbits
        return self._context.lane.share if suited else UNSUITED_WEIGHT

    def _first_cuts(self, width: int) -> tuple[int, ...]:
        """Single cuts are strong only where reflections sort most of the vertices."""
        graph = self._piece.graph
        whole = FormulaProof(width, self._breaking, refinement.all_cuts(graph, width))
        if not self._breaking.closed and self._affords(whole, _WHOLE_SHARE):
            return whole.cuts
        return refinement.middle_cuts(graph, width)

    def _question(self, width: int, cuts: tuple[int, ...], effort: int) -> FormulaProof:
        hard = self._breaking.closed and effort >= _HARD_EFFORT
        counted = hard and len(cuts) <= 2 and self._piece.graph.n <= _COUNTED_VERTICES
        return FormulaProof(width, self._breaking, cuts, counted, nested=len(cuts) > _MANY_CUTS)

    def _affords(self, question: FormulaProof, share: float) -> bool:
        memory, seconds = encoding.formula_cost(self._piece.graph, question)
        fits = memory <= self._context.request.memory_limit
        return fits and seconds <= share * self._context.lane.seconds_left
