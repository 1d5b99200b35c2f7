"""A certificate's formula as plain DIMACS CNF, for a solver and a proof checker of one's own."""

import itertools
import os

from cohalg.certify import document
from cohalg.certify.check import subgraph_of
from cohalg.certify.clauses import Formula
from cohalg.certify.counters import at_least
from cohalg.certify.document import integer, require
from cohalg.certify.formula import refuted_width
from cohalg.certify.graphs import read_graph
from cohalg.limits import MEMORY_LIMIT, require_memory


def dimacs(path: str | os.PathLike[str]) -> list[bytes]:
    """Check a certificate's symmetry breaking, and return the text of its formula in pieces."""
    content = document.read(path)
    proof = content.get("proof")
    require(
        type(proof) is dict and proof.get("kind") == "formula",
        f"the proof in {path} is no formula; 'cohalg bandwidth --method exact' writes one",
    )
    assert proof is not None
    graph = read_graph(content)
    lower = integer(content.get("lower"), "the lower bound", 0, graph.n - 1)
    adjacent = subgraph_of(proof, graph).astype(bool).toarray()
    n = len(adjacent)
    formula = Formula(proof, adjacent, refuted_width(proof, n, lower))
    counters = sum(2 * n * min(least, n // 2 + 1) for *_, least in formula.counts())
    require_memory("the formula's text", 25 * (formula.size() + counters), MEMORY_LIMIT)

    counts = (at_least(formula, literals, least) for _, literals, least in formula.counts())
    pieces, total = [], 0
    for batch in itertools.chain(formula.clauses(), counts):
        pieces.append("".join(f"{' '.join(map(str, clause))} 0\n" for clause in batch).encode())
        total += len(batch)
    head = [
        f"c If this has no model, the bandwidth is above {formula.k}.",
        f"c Variable {n} i + v + 1 says that the proof's vertex v is in level i, both from 0.",
        *(f"c Level {i} stands for the first {t} vertices." for i, t in enumerate(formula.x)),
        "c The later variables compare and count.",
        f"p cnf {next(formula.fresh) - 1} {total}",
    ]
    return ["".join(f"{line}\n" for line in head).encode(), *pieces]
