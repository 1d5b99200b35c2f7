"""The named graphs of passagemath-graphs. They stand in this layer because it imports Sage."""

import functools
from collections.abc import Hashable
from typing import Any

import numpy as np

from cohalg._arrays import Ints
from cohalg.groups import _gap
from cohalg.groups._signals import kept_by_host, passes_on_alarms

#: The constructors without parameters that need no more of Sage or GAP than cohalg installs.
SINGLE_GRAPHS = """
    AfricaMap Balaban10Cage Balaban11Cage BidiakisCube BiggsSmithGraph BlanusaFirstSnarkGraph
    BlanusaSecondSnarkGraph BrinkmannGraph BuckyBall BullGraph ButterflyGraph CameronGraph
    ChvatalGraph ClawGraph ClebschGraph CoxeterGraph CubeplexGraph DartGraph DesarguesGraph
    DiamondGraph DodecahedralGraph DoubleStarSnark DurerGraph DyckGraph EllinghamHorton54Graph
    EllinghamHorton78Graph ErreraGraph EuropeMap F26AGraph FlowerSnark FolkmanGraph ForkGraph
    FosterGraph FosterGraph3S6 FranklinGraph FruchtGraph GemGraph GoldnerHararyGraph GossetGraph
    GrayGraph GritsenkoGraph GrotzschGraph HallJankoGraph HarborthGraph HarriesGraph
    HarriesWongGraph HeawoodGraph HerschelGraph HexahedralGraph HigmanSimsGraph HoffmanGraph
    HoffmanSingletonGraph HoltGraph HortonGraph HouseGraph HouseXGraph IcosahedralGraph
    JankoKharaghaniTonchevGraph KittellGraph Klein3RegularGraph Klein7RegularGraph
    KrackhardtKiteGraph LjubljanaGraph LocalMcLaughlinGraph M22Graph MarkstroemGraph McGeeGraph
    McLaughlinGraph MeredithGraph MoebiusKantorGraph MurtyGraph NauruGraph OctahedralGraph
    PappusGraph PerkelGraph PetersenGraph PoussinGraph RobertsonGraph SchlaefliGraph
    ShrikhandeGraph SimsGewirtzGraph SousselierGraph SylvesterGraph SzekeresSnarkGraph
    TetrahedralGraph ThomsenGraph TietzeGraph TruncatedTetrahedralGraph Tutte12Cage
    TutteCoxeterGraph TutteGraph TwinplexGraph USAMap WagnerGraph WatkinsSnarkGraph WellsGraph
    WienerArayaGraph WorldMap
""".split()  # noqa: SIM905


@passes_on_alarms
def vertices_and_edges(constructor: str, *arguments: object) -> tuple[list[Hashable], Ints]:
    """Return a graph's vertex names in increasing order, and its edges as places in that list."""
    with _gap.session():
        graph = getattr(_constructors(), constructor)(*arguments)
        named = sorted(((_plain(v), v) for v in graph), key=lambda pair: _rank(pair[0]))
        number = {vertex: place for place, (_, vertex) in enumerate(named)}
        ends = (number[end] for edge in graph.edge_iterator(labels=False) for end in edge)
        return [name for name, _ in named], np.fromiter(ends, np.int64).reshape(-1, 2)


def _plain(vertex: Any) -> Hashable:
    """The name in Python's own types, which a worker can unpickle without Sage."""
    if isinstance(vertex, tuple):
        return tuple(map(_plain, vertex))
    return vertex if isinstance(vertex, str) else int(vertex)


def _rank(name: Hashable) -> tuple[str, Any]:
    return type(name).__name__, name


@functools.cache
def _constructors() -> Any:
    with kept_by_host():
        import passagemath_graphs  # noqa: F401
        from sage.graphs.graph_generators import graphs

    return graphs
