"""How a certificate states a user's problem, and a solution of it."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from cohalg._arrays import Ints
from cohalg.problems.certificates.file import exactly, problem_record
from cohalg.problems.certificates.leaves import Record
from cohalg.reduce.assignments.graphs import GraphProblem
from cohalg.reduce.assignments.quadratic import Collapsed


@dataclass(frozen=True, eq=False)
class QapStatement:
    """A QAP, whose proof speaks of classes of twins as its slots."""

    collapsed: Collapsed

    @property
    def problem(self) -> Record:
        """The members that state the problem."""
        whole = self.collapsed.whole
        return {
            "problem": "qap",
            "flow": exactly(whole.items),
            "distance": exactly(whole.slots),
            "linear": exactly(whole.linear) if whole.linear.any() else None,
        }

    @property
    def sides(self) -> Record:
        """The members of the proof that say what its items and slots are."""
        return {"swapped": self.collapsed.swapped, "classes": self.collapsed.classes.tolist()}

    def solution(self, slots: Ints, upper: float) -> Record:
        """The members that state the upper bound."""
        permutation = self.collapsed.permutation(slots)
        return {"upper": exactly(np.array(upper)), "solution": permutation.tolist()}

    def slots(self, solution: list[int]) -> Ints:
        """The items' slots in a stated solution."""
        return self.collapsed.classes[np.argsort(solution) if self.collapsed.swapped else solution]

    def is_stated_by(self, content: Record) -> bool:
        """Whether a certificate is for this problem."""
        return all(content.get(key) == value for key, value in self.problem.items())


@dataclass(frozen=True, eq=False)
class GraphStatement:
    """The same for a partition, whose items are the vertices and whose slots are the parts."""

    source: GraphProblem

    @property
    def problem(self) -> Record:
        return problem_record(self.source)

    @property
    def sides(self) -> Record:
        return {}

    def solution(self, slots: Ints, upper: float) -> Record:
        return {"upper": exactly(np.array(upper)), "solution": slots.tolist()}

    def slots(self, solution: list[int]) -> Ints:
        return np.array(solution)

    def is_stated_by(self, content: Record) -> bool:
        own, graph = self.problem, content.get("graph")
        keys = ["n", "edges", "weights", *([] if "edges" in own["graph"] else ["name"])]
        return (
            (content.get("problem"), content.get("sizes")) == (own["problem"], list(own["sizes"]))
            and isinstance(graph, dict)
            and all(graph.get(key) == own["graph"].get(key) for key in keys)
        )


Statement: TypeAlias = QapStatement | GraphStatement
