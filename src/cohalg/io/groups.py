"""Generators of a permutation group, as GAP and Sage print them. The text is parsed, never run."""

import numpy as np

from cohalg._files import PathLike
from cohalg.errors import InputError, as_integer
from cohalg.groups.permutation import PermutationGroup
from cohalg.io.permutations import Permutation, generators_in
from cohalg.io.report import Reading, Report
from cohalg.io.source import LineError, at_line, reading, require_entries
from cohalg.io.text import Text
from cohalg.limits import require_degree


def read_group(
    path: PathLike, *, degree: int | None = None, report: Report = None
) -> PermutationGroup:
    """Read generators on the points 1, 2, ..., which become 0, 1, ...

    Parameters
    ----------
    path
        A file of permutations, in cycle notation or as lists of images. They stand one on each
        line, in a list, or in a group as GAP or Sage prints it.
    degree
        The number of points, by default the largest one named.
    report
        Called with the `Reading`, which says how the file was read.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "square.g"
    >>> _ = path.write_text("Group([ (1,2,3,4), (2,4) ])")
    >>> read_group(path).generators.tolist()
    [[1, 2, 3, 0], [0, 3, 2, 1]]
    """
    if degree is not None:
        degree = as_integer(degree, "the degree", 1)
        require_degree(degree)
    with reading(path) as data:
        text = Text(data)
        generators, notes = generators_in(text)
        _require_separated(generators)
        _require_no_images(generators)
        maps = [_moves(generator, degree) for generator in generators]
        degree = degree or max((point + 1 for moves in maps for point in moves), default=0)
        if not degree:
            raise LineError(text.last_line, "no generator names a point, so the degree is unknown")
        require_entries(len(maps) * degree)
        images = np.tile(np.arange(degree), (len(maps), 1))
        for row, moves in zip(images, maps, strict=True):
            row[list(moves)] = list(moves.values())
        group = PermutationGroup(images, degree)
    if report:
        format = "images" if any(generator.is_images for generator in generators) else "cycles"
        sizes = {"points": group.degree, "generators": len(generators)}
        report(Reading(str(path), format, sizes, tuple(notes)))
    return group


def _require_separated(generators: list[Permutation]) -> None:
    """Refuse ``(123)(45)``, which would pass for two fixed points."""
    cycles = [
        (each.line, cycle) for each in generators if not each.is_images for cycle in each.cycles
    ]
    if any(len(cycle) > 1 for _, cycle in cycles):  # then a single (12) may give the degree
        cycles = [
            (each.line, cycle)
            for each in generators
            if len(each.cycles) > 1 and max(map(len, each.cycles)) == 1 and not each.is_images
            for cycle in each.cycles
        ]
    points = {point for _, cycle in cycles for point in cycle}
    for line, cycle in cycles if max(points, default=0) > len(points) else []:
        if cycle and cycle[0] > 11:
            cause = f"({cycle[0]}) could be one point or a cycle of single digits"
            raise LineError(line, f"{cause}: put commas between the points")


def _require_no_images(generators: list[Permutation]) -> None:
    """Refuse Python's tuples of images, like ``(2,3,1), (2,1,3)``, which would pass for cycles."""
    if len(generators) < 2 or any(len(each.cycles) != 1 or each.is_images for each in generators):
        return
    cycles = [each.cycles[0] for each in generators]
    points = list(range(1, len(cycles[0]) + 1))
    if len(points) > 2 and all(sorted(cycle) == points for cycle in cycles):
        for each in generators:
            if each.cycles[0][0] != 1:
                cause = "this could be a cycle or a list of images"
                raise LineError(each.line, f"{cause}: start a cycle at 1, and put images in [ ]")


def _moves(generator: Permutation, degree: int | None) -> dict[int, int]:
    """Return the image of each point that the generator names, all counted from 0."""
    moves: dict[int, int] = {}
    with at_line(generator.line):
        for cycle in generator.cycles:
            for point, image in zip(cycle, cycle[1:] + cycle[:1], strict=True):
                if point == 0:
                    raise InputError("there is no point 0: cycle notation counts from 1")
                if degree and point > degree:
                    raise InputError(f"there is no point {point}: they are 1..{degree}")
                require_degree(point)
                if point - 1 in moves:
                    raise InputError(f"point {point} stands twice in one generator")
                moves[point - 1] = image - 1
    return moves
