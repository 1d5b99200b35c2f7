"""Two ways to write a model as "minimise over the intersection of two simple sets".

A step is one of Douglas-Rachford: from a state w, ``near`` is the projection of w onto the set
that holds the cone, and the residual leads from there to the proximal point of ``2 near - w``.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cohalg._arrays import Floats
from cohalg.reduce.conic import row_norms
from cohalg.reduce.model import Model
from cohalg.solvers.projection import ConeProjection
from cohalg.solvers.safe import Multipliers

_ROW_WEIGHT = 3.0  # the length to which rows are scaled; 1 and 10 take more iterations


@dataclass(frozen=True, eq=False)
class Step:
    """One evaluation of the iteration. The first entries of ``near`` are a point of the cone."""

    state: Floats
    near: Floats
    residual: Floats


class Direct:
    """The cone against the signs, for a model whose only row is its trace."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._cone = ConeProjection(model)
        self._floor = np.where(model.zero | model.nonnegative, 0.0, -np.inf)
        self._open = 1.0 * ~model.zero
        self.dimension = model.dimension

    def _signs(self, point: Floats) -> Floats:
        return np.asarray(np.maximum(point, self._floor) * self._open)

    def embed(self, point: Floats) -> Floats:
        """The vector of this splitting that stands for the model's ``point``."""
        return point

    def step(self, state: Floats, penalty: float) -> Step:
        near = self._cone(state)
        return Step(state, near, self._signs(2 * near - state - self._model.cost / penalty) - near)

    def multipliers(self, step: Step, penalty: float) -> Multipliers:
        entries = self._model.cost + penalty * (step.residual + step.state - step.near)
        return Multipliers(entries, np.zeros(len(self._model.equations)), np.zeros(0))


class Product(Direct):
    """Cone, signs and right-hand sides side by side, against the subspace {(y, y, Ay)}."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        rows = sparse.vstack([model.equations.matrix, model.inequalities.matrix], format="csr")
        norms = row_norms(rows)
        self._scale = _ROW_WEIGHT / norms
        self._rows = sparse.csr_array(sparse.diags_array(self._scale) @ rows)
        self._columns = sparse.csr_array(self._rows.T)
        self._least = (
            np.concatenate([model.equations.sides, model.inequalities.sides]) * self._scale
        )
        self._most = np.where(np.arange(len(norms)) < len(model.equations), self._least, np.inf)
        gram = self._rows @ self._columns + 2 * sparse.eye_array(len(norms))
        self._solve = splu(gram.tocsc(), "MMD_AT_PLUS_A", 0.0).solve if len(norms) else np.copy
        self._ends = model.dimension, 2 * model.dimension
        self.dimension = 2 * model.dimension + len(norms)

    def embed(self, point: Floats) -> Floats:
        return np.concatenate([point, point, self._rows @ point])

    def step(self, state: Floats, penalty: float) -> Step:
        cone, signs, rows = np.split(state, self._ends)
        near = np.concatenate(
            [self._cone(cone), self._signs(signs), np.clip(rows, self._least, self._most)]
        )
        cone, signs, rows = np.split(2 * near - state, self._ends)
        pull = cone + signs + self._columns @ rows - self._model.cost / penalty
        point = (pull - self._columns @ self._solve(self._rows @ pull)) / 2
        return Step(state, near, self.embed(point) - near)

    def multipliers(self, step: Step, penalty: float) -> Multipliers:
        _, entries, rows = np.split(penalty * (step.near - step.state), self._ends)
        return Multipliers(entries, *np.split(rows * self._scale, [len(self._model.equations)]))


def split(model: Model) -> Direct:
    """Choose the splitting. A lone equation that fixes the trace goes with the cone."""
    plain = len(model.equations) == (model.fixed_trace is not None) and not len(model.inequalities)
    return Direct(model) if plain else Product(model)
