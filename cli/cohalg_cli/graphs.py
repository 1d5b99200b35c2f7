"""The GRAPH argument."""

import re
from typing import Annotated, Any, NamedTuple

import typer
from typer.core import TyperCommand

import cohalg
from cohalg.frontend import InputError, UnknownNameError
from cohalg_cli import groups
from cohalg_cli.options import integers
from cohalg_cli.output import inputs

GraphWords = Annotated[list[str], typer.Argument(metavar="GRAPH", hidden=True)]
Format = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The file's format, if it has two readings: edges, matrix, counted, metis, ...",
    ),
]
Index = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Which of the file's graphs, from 0.")
]

GRAPH_HELP = """\b
GRAPH is a file (Matrix Market, Harwell-Boeing, DIMACS, METIS, graph6,
GraphML, GML, Pajek, MATLAB, NumPy, edge list, adjacency lists or matrix)
or one of these, also spelled like "J(8,3)" or johnson 8 3:
  H d q         Hamming graph: words of length d over q symbols
  Q d           hypercube
  GH q1 q2 ...  generalized Hamming graph: a product of complete graphs
  J v d         Johnson graph: d-subsets of v points that share d - 1
  K v d         Kneser graph: d-subsets of v points that are disjoint
  NAME ...      a graph of `cohalg names`, such as Petersen or Paley 13
  Cayley GROUP  the Cayley graph of a file's permutations, or a named group
"""


class GraphCommand(TyperCommand):
    """A command that reads the -1 of ``H -1 2`` as a parameter, and not as an option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # Behind a space, a word is no option. An option's own value is left as it is.
        words = [
            f" {word}" if re.match(r"-[0-9]", word) and not before.startswith("--") else word
            for before, word in zip(["", *args], args, strict=False)
        ]
        return super().parse_args(ctx, words)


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
_CAYLEY = re.compile(r"cayley(?:graph)?(?:\s*\((.+)\)|\s(.+))", re.IGNORECASE | re.DOTALL)


def read_graph(
    words: list[str], format: str | None = None, index: int | None = None, *, weighted: bool = False
) -> "cohalg.Graph":
    """Return the graph that the words of a GRAPH argument name: a file, a family or a name."""
    path = " ".join(words)
    text = path.strip()
    match = _SPELLING.fullmatch(text)
    if match and match[1].lower() not in _BY_NAME:
        match = None
    if groups.is_file(path, "graph") and not (match and len(words) > 1):
        return cohalg.read_graph(
            path, format=format, index=index, weighted=weighted, report=inputs.append
        )
    if format is not None or index is not None:
        raise InputError(f"--format and --index are for files, and there is no file {text!r}")
    if not match:
        return _named(text)
    family = _BY_NAME[match[1].lower()]
    parameters = integers(match[2] or match[3] or "", f"the parameters of {family.usage}")
    if not family.takes(len(parameters)):
        raise InputError(f"{text!r} has the wrong number of parameters: give {family.usage}")
    graph: cohalg.Graph = getattr(cohalg, family.function)(*parameters)
    return graph


def _named(text: str) -> "cohalg.Graph":
    if cayley := _CAYLEY.fullmatch(text):
        name, group = groups.read_group((cayley[1] or cayley[2]).strip())
        return cohalg.cayley_graph(group, name=f"Cayley({name})")
    try:
        return cohalg.named_graph(text)
    except UnknownNameError as error:
        known = ", ".join(family.usage for family in _FAMILIES)
        raise InputError(
            f"{text!r} is not a graph: there is no such file, and it is none of {known}, "
            f"Cayley GROUP. {error.advice}`cohalg names` lists the named graphs"
        ) from None
