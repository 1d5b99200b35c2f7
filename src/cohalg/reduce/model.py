"""The model that users hold: a conic program, with its ways out to other tools."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from cohalg._arrays import Floats, as_floats
from cohalg._files import PathLike
from cohalg.errors import InputError
from cohalg.reduce import sdpa
from cohalg.reduce.conic import ConicProgram

__all__ = ["Model"]


@dataclass(frozen=True, eq=False, repr=False)
class Model(ConicProgram):
    """A semidefinite program in a matrix Y, reduced by symmetry and to its face.

    The functions of `cohalg.reduce` build models. Of the fields, only ``constant`` is public.
    """

    def lift(self, point: Floats) -> Floats:
        """Return the original problem's matrix Y for a solver's ``point``."""
        point = as_floats(getattr(point, "point", point), "the point")
        if point.shape != (self.dimension,):
            raise InputError("give the point of this model's own solution: solve(model).point")
        return self.lifting.lift(point)

    def to_cvxpy(self) -> Any:
        """Return the model as a `cvxpy.Problem`, to extend with `entry` and `inner`.

        Y is the average of a solution's images under the symmetry, so an added constraint is
        valid only if all its images are. The value that CVXPY reports is no safe bound.
        """
        from cohalg.reduce import modelling

        return modelling.problem(self, self._triangles)

    def entry(self, row: ArrayLike, column: ArrayLike) -> Any:
        """Return ``Y[row, column]`` as a CVXPY expression, for the matrix Y of `lift`.

        Arrays of indices broadcast, as in NumPy. Y itself is not formed.
        """
        from cohalg.reduce import modelling

        return modelling.entry(self, self._triangles, row, column)

    def inner(self, matrix: Any) -> Any:
        """Return the sum of ``matrix * Y`` as a CVXPY expression. The matrix may be sparse."""
        from cohalg.reduce import modelling

        return modelling.inner(self, self._triangles, matrix)

    def export(self, path: PathLike) -> None:
        """Write a file in SDPA's sparse format (``.dat-s``), with the model's optimal value.

        That value includes the constant, and keeps its sign for a maximisation too.
        """
        sdpa.write(self, path)

    @cached_property
    def _triangles(self) -> Any:
        """The variable that all CVXPY expressions of this model share. It cannot be empty."""
        import cvxpy

        return cvxpy.Variable(max(self.variables, 1), name="triangles")
