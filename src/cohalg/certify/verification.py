"""What checking a certificate returns."""

import dataclasses
from typing import Literal

from cohalg._display import Displayed


@dataclasses.dataclass(frozen=True, repr=False)
class Verification(Displayed):
    """What a certificate proves. An invalid one has only a ``reason``.

    ``basis`` is "checked" if the file holds the lower bound's whole proof, and "replayed" if the
    checker repeated a search. ``family`` says that the graph is the family member that its name
    ``graph`` denotes; any other name is only a label. ``problem`` is ``bandwidth``, ``qap``,
    ``partition`` or ``mincut``, and the last two have the parts' ``sizes``.
    """

    valid: bool
    lower: float | None = None
    upper: float | None = None
    basis: Literal["checked", "replayed", ""] = ""
    graph: str = ""
    n: int | None = None
    family: bool = False
    reason: str = ""
    seconds: float = 0.0
    problem: str = ""
    sizes: tuple[int, ...] = ()

    def _headline(self) -> tuple[str, ...]:
        return ("valid", "lower", "upper", "basis") if self.valid else ("valid", "reason")

    def _details(self) -> tuple[str, ...]:
        return ("problem", "graph", "n", "sizes", "family") if self.valid else ()
