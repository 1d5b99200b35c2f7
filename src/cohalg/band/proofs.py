"""The evidence behind a lower bound, on one connected component in its own numbering."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from cohalg._arrays import Bools, Floats, Ints
from cohalg.problems.branching import Split
from cohalg.problems.cut import Sizes

#: What a safe bound must have to spare, so that a checker's own rounding does not use it up.
MARGIN = 1e-5


@dataclass(frozen=True, eq=False)
class Leaf:
    """Multipliers whose safe bound passes the threshold on the partitions within ``allowed``.

    ``multipliers[a, b, r]`` belongs to the entries ((a, i), (b, j)) of Y with (i, j) in the
    orbital of ``pairs[r]`` under ``generators``, whose reverse is the orbital ``transposes[r]``.
    """

    allowed: Bools
    generators: Ints
    pairs: Ints
    transposes: Ints
    multipliers: Floats


@dataclass(frozen=True)
class BallProof:
    """The bound ``lower`` from the balls around ``centre``; if None, around every first vertex."""

    lower: int
    centre: int | None


@dataclass(frozen=True, eq=False)
class EigenvalueProof:
    """The eigenvalue bound at ``sizes``."""

    sizes: Sizes


@dataclass(frozen=True, eq=False)
class CutProof:
    """No partition of ``sizes`` has a cut of ``threshold`` or less.

    The tree is in preorder. Propagation alone refutes a case that stands as None.
    """

    sizes: Sizes
    threshold: int
    nodes: list[Split | Leaf | None]


@dataclass(frozen=True, eq=False)
class RelaxationProof:
    """One relaxation's bound on the cut at ``sizes``, as a certificate holds it."""

    sizes: Sizes
    record: dict[str, Any]


@dataclass(frozen=True, eq=False)
class SymmetryBreaking:
    """What an optimal ordering may be assumed to satisfy: reflections, or else its two ends.

    The first vertex is the least of its orbit under ``generators``. If it is u, the last is the
    least of its orbit under ``stabilizers[u]``.

    The ``symmetries`` keep or reverse the reflections' poset. A model is no less than its images
    under them, with the vertices compared in the order ``priority``. If ``closed``, the prefix
    sets are made as large or as small as their cuts allow, and not of their exact sizes.
    """

    reflections: list[Ints]
    generators: Ints
    stabilizers: dict[int, Ints]
    symmetries: Ints
    priority: Ints
    closed: bool = False


@dataclass(frozen=True, eq=False)
class FormulaProof:
    """The formula of these ``cuts`` for ``width`` has no model. The cut t has the levels t and
    t + ``width``. If ``counted``, the sizes of the first cut's levels are counted in clauses.
    If ``nested``, closed levels that begin cuts lie in those that end them.
    """

    width: int
    breaking: SymmetryBreaking
    cuts: tuple[int, ...]
    counted: bool = False
    nested: bool = False


@dataclass(frozen=True, eq=False)
class PrefixProof:
    """Up to ``generators``, no set of ``depth`` vertices can begin an ordering of ``width``.

    If ``closed``, the search lists the sets' closures.
    """

    width: int
    depth: int
    generators: Ints
    closed: bool = False


@dataclass(frozen=True, eq=False)
class WindowProof:
    """No ordering has ``width``, by a tree of cases, up to ``generators``.

    The rows of ``cases`` are in preorder. Each holds a depth, and a vertex that is supposed to be
    within so many places of the front.
    """

    width: int
    generators: Ints
    cases: Ints


@dataclass(frozen=True, eq=False)
class LinkageProof:
    """Disjoint connected ``sets``, any two joined by as many disjoint paths as there are sets."""

    sets: list[Ints]


Proof: TypeAlias = (
    BallProof
    | EigenvalueProof
    | CutProof
    | RelaxationProof
    | FormulaProof
    | PrefixProof
    | WindowProof
    | LinkageProof
)
