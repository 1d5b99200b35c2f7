"""Starting ADMM on a case from where it stopped on the case's parent."""

from dataclasses import dataclass

import numpy as np

from cohalg._arrays import Floats, Ints
from cohalg.reduce.assignments.lifting import AssignmentLifting
from cohalg.solvers.request import Iterate


@dataclass(frozen=True, eq=False)
class WarmStart:
    """A node's last iterate, as tables over (slot, slot, relation of its free items)."""

    items: Ints
    slots: Ints
    colours: Ints
    point: Floats
    slack: Floats
    penalty: float

    @classmethod
    def of(cls, lifting: AssignmentLifting, iterate: Iterate) -> "WarmStart":
        """Take the slots' scaling out, since a child's differs."""
        scale = np.outer(lifting.scale, lifting.scale)[:, :, None]
        point, slack = lifting.table(iterate.point) / scale, lifting.table(iterate.slack) * scale
        return cls(
            lifting.items,
            lifting.slots,
            lifting.item_algebra.colours,
            point,
            slack,
            iterate.penalty,
        )

    def restricted(self, lifting: AssignmentLifting) -> Iterate:
        """The iterate on a child, whose free items are fewer and whose relations are finer."""
        i, j = np.searchsorted(self.items, lifting.items)[lifting.item_algebra.representatives.T]
        a, b = lifting.slot_algebra.representatives.T
        scale, rows = (
            (lifting.scale[a] * lifting.scale[b])[:, None],
            np.searchsorted(self.slots, lifting.slots),
        )
        entries = rows[a, None], rows[b, None], self.colours[i, j]
        point, slack = self.point[entries] * scale, self.slack[entries] / scale
        return Iterate(
            lifting.basis.coordinates(point), lifting.basis.coordinates(slack), self.penalty
        )
