"""The tree of cases with the bounds proved on them, and its form in a certificate."""

import json
import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cohalg._arrays import Bools, Ints
from cohalg.groups.permutation import PermutationGroup
from cohalg.problems.branching import Path, Split, Tree
from cohalg.problems.certificates.file import split_record
from cohalg.problems.certificates.leaves import Record
from cohalg.problems.exact.order import Order

#: What ends a branch: its case has no assignment, has just one, or rests on the bounds above it.
EMPTY, SETTLED, BOUNDED = "empty", "dnn", "bounded"


@dataclass(frozen=True, eq=False)
class Finding:
    """Every assignment of a case costs more than ``above``, as the leaf ``proof`` shows.

    None that is better than the best known uses a pair (item, slot) of ``barred``.
    """

    above: float
    proof: Record
    barred: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))

    @property
    def narrows(self) -> bool:
        """Whether the nodes that follow it rest on it."""
        return len(self.barred) > 0

    @cached_property
    def text(self) -> str:
        """Its node, which is written again and again."""
        barred = {"barred": self.barred.tolist()} if len(self.barred) else {}
        return _text({"kind": "bound", "above": self.above, **barred, "proof": self.proof})


@dataclass(frozen=True, eq=False)
class Sorting(Finding):
    """From here on only the assignments that are sorted by ``order`` matter."""

    order: Order = field(kw_only=True)

    @property
    def narrows(self) -> bool:
        return True

    @cached_property
    def text(self) -> str:
        reflections = [pairs.tolist() for pairs in self.order.reflections]
        return _text({"kind": "sorted", "reflections": reflections})


class Cases(Tree[str]):
    """A case has its own findings, and those of the cases that hold it."""

    def __init__(self, allowed: Bools) -> None:
        super().__init__(allowed)
        self._findings: dict[Path, list[Finding]] = defaultdict(list)
        self._best: dict[Path, Finding] = {}
        self._texts: dict[Path, str] = {}
        self.order: Order | None = None

    def add(self, path: Path, finding: Finding) -> None:
        """Keep a finding on an open case, if it tells anything new."""
        if finding.above > self.above(path):
            self._best[path] = finding
        kept = [*self._findings[path], finding]
        self._findings[path] = [f for f in kept if f.narrows or f is self._best.get(path)]

    def sort(self, order: Order) -> None:
        """Narrow the root, which must be open, to the sorted assignments."""
        self.order = order
        self.add(b"", Sorting(-math.inf, {}, order=order))

    def above(self, path: Path) -> float:
        """What every assignment of a case is known to cost more than."""
        return self._best[path].above if path in self._best else -math.inf

    def allowed(self, path: Path) -> Bools:
        allowed = super().allowed(path)
        for depth in range(len(path) + 1):
            for finding in self._findings[path[:depth]]:
                allowed[tuple(finding.barred.T)] = False
        return self.order.narrowed(allowed) if self.order else allowed

    def split(self, path: Path, split: Split, start: object = None) -> None:
        if path in self._best:
            self._best[path + b"\0"] = self._best[path + b"\1"] = self._best[path]
        self._texts[path] = _text(split_record(split))
        super().split(path, split, start)

    def nodes(self) -> list[str]:
        """The certificate's nodes, as JSON. It needs the findings that bar or that end a branch."""
        ends = dict.fromkeys(self.open, BOUNDED) | self.closed
        needed = {self._best[path] for path, kind in ends.items() if kind == BOUNDED}
        nodes = []
        for path in sorted([*ends, *self.splits]):
            nodes += [f.text for f in self._findings[path] if f.narrows or f in needed]
            nodes.append(f'{{"kind":"{ends[path]}"}}' if path in ends else self._texts[path])
        return nodes

    def restore(self, nodes: list[Record], capacities: Ints) -> None:
        """Grow a new tree to that of a checked certificate. Every branch ends in an open case."""
        (n, k), paths = self._allowed.shape, [b""]
        for node in nodes:
            path = paths.pop()
            if node["kind"] == "bound":
                barred = np.array(node.get("barred") or [], dtype=np.int64).reshape(-1, 2)
                self.add(path, Finding(float(node["above"]), node["proof"], barred))
                paths.append(path)
            elif node["kind"] == "sorted":
                self.sort(Order([np.array(pairs) for pairs in node["reflections"]], capacities))
                paths.append(path)
            elif node["kind"] == "split":
                items = PermutationGroup(node["item_generators"], n)
                slots = PermutationGroup(node["slot_generators"], k)
                self.split(path, Split.of(node["item"], node["slot"], items, slots))
                paths += [path + b"\1", path + b"\0"]


def _text(node: Record) -> str:
    return json.dumps(node, separators=(",", ":"), allow_nan=False)
