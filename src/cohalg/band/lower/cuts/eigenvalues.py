"""The method ``eig``: the part sizes at which the eigenvalue bound proves most."""

from typing import cast

import numpy as np

from cohalg.band.board import Piece
from cohalg.band.context import Context
from cohalg.band.lower.cuts.rule import bandwidth_from_cut
from cohalg.band.proofs import MARGIN, EigenvalueProof, RelaxationProof
from cohalg.limits import require_algebra_size, require_time
from cohalg.problems.certificates.leaves import FAMILY_EIGENVALUES
from cohalg.problems.cut import Sizes
from cohalg.problems.spectral import family_cut, spectrum
from cohalg.reduce.assignments.graphs import is_parametric
from cohalg.schemes.graphs.graph import Graph
from cohalg.schemes.graphs.parametric import SchemeGraph

_SCANNED_UP_TO = 500  # vertices of a family for which all sizes are tried


def best_eigenvalue_sizes(graph: Graph, deadline: float) -> tuple[int, Sizes | None]:
    """Return the best bound that the eigenvalue bound gives for any sizes, and those sizes."""
    n, laplacian = graph.n, spectrum(graph)
    best: tuple[int, Sizes | None] = 0, None
    for middle in range(n - 2, -1, -1):
        firsts = np.arange(1, (n - middle) // 2 + 1)
        cuts = laplacian.cut(firsts, n - middle - firsts)[1] - MARGIN
        if (bound := bandwidth_from_cut(middle, float(cuts.max()))) > best[0]:
            size = int(firsts[cuts.argmax()])
            best = bound, (size, n - middle - size, middle)
    return best


def family_eigenvalue_bound(graph: SchemeGraph) -> tuple[int, RelaxationProof] | None:
    """The best bound for two ends of about equal size, in exact arithmetic at any size."""

    def sizes(middle: int) -> Sizes:
        return (graph.n - middle) // 2, (graph.n - middle + 1) // 2, middle

    def bound(middle: int) -> int:
        return bandwidth_from_cut(middle, family_cut(graph, *sizes(middle)[:2]))

    low, high = 0, graph.n - 2
    while high - low > 6:  # the bound rises, falls, and is then 0
        left, right = (2 * low + high) // 3, (low + 2 * high) // 3
        low, high = (left, high) if bound(left) < bound(right) else (low, right)
    best = max(range(low, high + 1), key=bound)
    return (bound(best), RelaxationProof(sizes(best), FAMILY_EIGENVALUES)) if bound(best) else None


async def eigenvalue_search(context: Context, piece: Piece) -> None:
    """Prove what the eigenvalue bound can."""
    if is_parametric(piece.graph) and piece.graph.n > _SCANNED_UP_TO:
        if found := family_eigenvalue_bound(cast(SchemeGraph, piece.graph)):
            context.board.prove("eig", found[0], piece, found[1])
        return
    require_algebra_size(piece.graph.n)
    require_time(1.5e-10 * piece.graph.n**3, context.allowance / 4)
    context.board.report("eig")
    bound, sizes = await context.lane.call(best_eigenvalue_sizes, piece.graph)
    if sizes:
        context.board.prove("eig", bound, piece, EigenvalueProof(sizes))
