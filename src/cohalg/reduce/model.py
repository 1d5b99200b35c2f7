"""The model that users hold: a conic program, with its ways out to other tools."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from cohalg._arrays import Floats, as_floats
from cohalg._files import PathLike
from cohalg.errors import InputError
from cohalg.reduce import sdpa
from cohalg.reduce.arrays import ReducedProgram, reduced_program
from cohalg.reduce.conic import ConicProgram
from cohalg.reduce.inequalities import inequality_rows


@dataclass(frozen=True, eq=False, repr=False)
class Model(ConicProgram):
    """A semidefinite program in a matrix Y, reduced by symmetry and to its face.

    The functions of `cohalg.reduce` build models. Of the fields, only ``constant`` is public.
    """

    #: For an assignment's model: takes it to the one reduced by true automorphisms alone.
    under_groups: Callable[[Model], Model] | None = None

    def lift(self, point: Floats) -> Any:
        """Return the original problem's matrix Y for a solver's ``point``.

        For a program in `Variables` return their values, as ``{name: {index: value}}``. For
        one from an SDPA file return its blocks, with a vector for each diagonal one.
        """
        point = as_floats(getattr(point, "point", point), "the point")
        if point.shape != (self.dimension,):
            raise InputError("give the point of this model's own solution: solve(model).point")
        return self.lifting.lift(point)

    def with_inequality(self, terms: Iterable[Any], sense: str, value: ArrayLike) -> Model:
        """Return a new model with an inequality on the entries of Y, and with its whole orbit.

        You promise that every assignment satisfies it, where Y[p, q] is 1 if the pairs p and q
        of `lift` both hold and 0 otherwise. The new model's bound is then safe.

        Parameters
        ----------
        terms
            Triples ``(weight, row, column)``. The left side is the sum of their
            ``weight * Y[row, column]``. Arrays broadcast, and state many inequalities at once.
        sense
            ``">="`` or ``"<="``.
        value
            The right side.

        Examples
        --------
        Of three vertices in two parts, two share a part:

        >>> import cohalg, itertools, numpy as np
        >>> model = cohalg.reduce.partition(cohalg.johnson(7, 2), [11, 10])
        >>> u, v, w = np.transpose([*itertools.combinations(range(21), 3)])
        >>> terms = [(1, a + x, a + y) for a in (0, 21) for x, y in [(u, v), (u, w), (v, w)]]
        >>> round(cohalg.solve(model.with_inequality(terms, ">=", 1)).lower, 3)
        40.0
        """
        if self.under_groups is None:
            raise InputError("only an assignment's model takes this: give sdp the constraint")
        # Averaging over a coherent closure can break an inequality on four items or more.
        model = self.under_groups(self)
        return replace(model, inequalities=inequality_rows(model, terms, sense, value))

    def arrays(self) -> ReducedProgram:
        """Return the cost, the blocks' matrices and the linear rows, in named variables."""
        return reduced_program(self)

    def to_cvxpy(self) -> Any:
        """Return the model as a `cvxpy.Problem`, to extend with `entry` and `inner`.

        Y is the average of a solution's images under the symmetry, so an added constraint is
        valid only if all its images are. The value that CVXPY reports is no safe bound; for one,
        use `with_inequality`.
        """
        from cohalg.reduce import modelling

        return modelling.problem(self, self._triangles)

    def entry(self, row: ArrayLike, column: ArrayLike) -> Any:
        """Return ``Y[row, column]`` as a CVXPY expression, for the matrix Y of `lift`.

        Arrays of indices broadcast, as in NumPy. Y itself is not formed.

        Parameters
        ----------
        row, column
            Indices of Y, or arrays of them.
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

        Parameters
        ----------
        path
            The file to write, atomically.
        """
        sdpa.write(self, path)

    @cached_property
    def _triangles(self) -> Any:
        """The variable that all CVXPY expressions of this model share. It cannot be empty."""
        import cvxpy

        return cvxpy.Variable(max(self.variables, 1), name="triangles")


def unchanged(model: Model) -> Model:
    """Serves as ``under_groups`` where the symmetry already is that of groups."""
    return model
