"""Three columns of which the first counts: numbered edges, or edges with weights."""

import itertools
import re
from collections.abc import Sequence

from cohalg.io.text import is_number

_NUMBERED = re.compile(r"(\D*+)(\d{1,15})(\D*+)")


def could_number_rows(cells: Sequence[str]) -> bool:
    """Tell whether the cells rise by 1, like 0, 1, 2 or e1, e2, e3 or 101, 102, 103."""
    first = _NUMBERED.fullmatch(cells[0])
    if not first or len(cells) < 2 or int(first[2]) % 100 > 1:
        return False
    before, start, after = first.groups()
    numbers = enumerate(cells, int(start))
    return all(cell == f"{before}{i:0{len(start)}}{after}" for i, cell in numbers)


def could_be_indexed(rows: list[list[str]]) -> bool:
    """Tell whether rows whose first column counts could have their edges in the next two.

    They cannot if the third column holds weights that no vertex is named like. A path or a cycle
    in its natural order, with weights above 0, is taken for one, unless the next two are one too.
    """
    if any(len(row) < 3 for row in rows):
        return False
    thirds = [row[2] for row in rows]
    if all(cell.startswith("{") for cell in thirds) or has_fractions(rows):
        return False
    if all(map(is_number, thirds)) and not any(is_number(row[1]) for row in rows):
        return False
    is_weighted = all(cell.isdecimal() and cell != "0" for cell in thirds)
    return not (is_weighted and _is_walk(rows, 0) and not _is_walk(rows, 1))


def has_fractions(rows: list[list[str]]) -> bool:
    """Tell whether the third column holds numbers with a decimal mark, and the second does not."""
    marked = [[bool(re.search("[.,]", cell)) for cell in row[1:3]] for row in rows]
    return all(is_number(row[2]) for row in rows) and [False, True] in marked


def is_weighted_tree_or_cycle(rows: list[list[str]]) -> bool:
    """Tell whether the first two columns are a tree or a cycle, and the next two no tidy graph.

    A graph is tidy if it has no loop, no repeated edge, and no gap in its vertices' numbers.
    """
    if not all(re.fullmatch(r"-?\d{1,15}", cell) for row in rows for cell in row[:3]):
        return False
    successor = {int(row[0]): int(row[1]) for row in rows}
    edges = {frozenset(map(int, row[1:3])) for row in rows if row[1] != row[2]}
    is_tidy = len(edges) == len(rows) and _is_a_range(set(itertools.chain(*edges)))
    vertices = {*successor, *successor.values()}
    if is_tidy or len(rows) < 3 or len(vertices) > len(rows) + 1 or not _is_a_range(vertices):
        return False
    # Grow the tree from its root, or the cycle from any vertex.
    roots = vertices - set(successor)
    if not roots and len(set(successor.values())) < len(rows):
        return False
    children: dict[int, list[int]] = {}
    for child, parent in successor.items():
        children.setdefault(parent, []).append(child)
    reached = [min(roots or vertices)]
    for vertex in reached:
        reached += children.pop(vertex, [])
    return not children


def _is_walk(rows: list[list[str]], column: int) -> bool:
    return all(row[column + 1] == after[column] for row, after in itertools.pairwise(rows))


def _is_a_range(numbers: set[int]) -> bool:
    return min(numbers) in (0, 1) and max(numbers) - min(numbers) < len(numbers)
