"""The GRAPH argument."""

import re
from typing import Annotated, NamedTuple

import typer

import cohalg
from cohalg.errors import InputError
from cohalg_cli.options import integers

GraphWords = Annotated[list[str], typer.Argument(metavar="GRAPH", hidden=True)]

GRAPH_HELP = """\b
GRAPH is one of these, also spelled like "J(8,3)" or johnson 8 3:
  H d q         Hamming graph: words of length d over q symbols
  Q d           hypercube
  GH q1 q2 ...  generalized Hamming graph: a product of complete graphs
  J v d         Johnson graph: d-subsets of v points that share d - 1
  K v d         Kneser graph: d-subsets of v points that are disjoint
"""


class _Family(NamedTuple):
    letter: str
    function: str
    parameters: str

    @property
    def usage(self) -> str:
        return f"{self.letter} {self.parameters}"

    def takes(self, count: int) -> bool:
        return (
            count > 0 if self.parameters.endswith("...") else count == len(self.parameters.split())
        )


_FAMILIES = [
    _Family("H", "hamming", "d q"),
    _Family("Q", "hypercube", "d"),
    _Family("GH", "generalized_hamming", "q1 q2 ..."),
    _Family("J", "johnson", "v d"),
    _Family("K", "kneser", "v d"),
]
_BY_NAME = {name.lower(): f for f in _FAMILIES for name in (f.letter, f.function)}
_SPELLING = re.compile(r"([a-z_]+)(?:\s*\((.*)\)|(\s.*)|)", re.IGNORECASE | re.DOTALL)


def read_graph(words: list[str]) -> "cohalg.Graph":
    """Return the graph that the words of a GRAPH argument name."""
    text = " ".join(words).strip()
    match = _SPELLING.fullmatch(text)
    if not match or match[1].lower() not in _BY_NAME:
        known = ", ".join(family.usage for family in _FAMILIES)
        raise InputError(f"{text!r} is not a graph: give one of {known}")
    family = _BY_NAME[match[1].lower()]
    parameters = integers(match[2] or match[3] or "", f"the parameters of {family.usage}")
    if not family.takes(len(parameters)):
        raise InputError(f"{text!r} has the wrong number of parameters: give {family.usage}")
    graph: cohalg.Graph = getattr(cohalg, family.function)(*parameters)
    return graph
