"""How the lines of a table split into cells. One dialect holds for a whole file."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cohalg.io.source import Doubt, LineError
from cohalg.io.text import is_number

_QUOTED = r'"(?:[^"]|"")*+"'
_R_QUOTED = r'"(?:[^"\\]|""|\\.)*+"(?!\S)|"[^"]*+"(?!\S)'  # write.table escapes by backslash
_BRACKETED = r"(?:\w*\((?:[^()]|\([^()]*\))*+\)|\[[^][]*+\]|\{[^{}]*+\})(?!\S)"
_WORD = re.compile(rf"(?P<comment>(?:[#%]|//).*)|(?P<quoted>{_R_QUOTED})|{_BRACKETED}|\S+")
_NOT_PLAIN = re.compile(r'["#%/(\[{]')
_ATTRIBUTES = re.compile(r"[\s,;|](\{(?:'.*)?\})\s*(?:\s(?:[#%]|//).*)?$")
_COMMENT = re.compile(rf"({_QUOTED})|\s(?:[#%]|//)(?:\s(?!\d+\s*(?:[,;|\t]|$)).*|$)")  # not No # 1
_COMMENT_AFTER_NUMBER = re.compile(r'^([-+.,;|"\deE\s]*[\d",;|])\s+(?:[#%]|//)[^,;|\t]*$')
_ARROW = re.compile(
    rf"({_QUOTED})|<?-{{1,3}}>|-{{2,3}}|<?={{1,2}}>|[\u2192\u2194\u2013\u2014]|(?<=\s)-(?=\s)"
)
_OPEN_BRACKET = re.compile(r"[(\[][^()\[\]]*+$")
_DANGLING = re.compile(r"[,;|].*|.*[,;|]|<?[-=]+>?|[\u2192\u2194\u2013\u2014]")


class Dialect(NamedTuple):
    """A way to split a line. It returns None if a quotation mark is not closed."""

    name: str
    split: Callable[[str], list[str] | None]


def _at_spaces(content: str) -> list[str] | None:
    """A name that holds a space stands in quotes or, like NetworkX's tuples, in brackets."""
    if not _NOT_PLAIN.search(content):
        return content.split()
    if content.endswith(" {}") and not _NOT_PLAIN.search(content, 0, len(content) - 2):
        return content.split()
    content, attributes = _without_attributes(content)
    cells: list[str] = []
    for word in _WORD.finditer(content):
        if word["comment"]:
            return cells
        if word["quoted"]:
            cells.append(re.sub(r'["\\]"', '"', word[0][1:-1]))
        elif word[0].startswith('"'):
            return None
        else:
            cells.append(word[0])
    return cells + attributes


def _without_attributes(content: str) -> tuple[str, list[str]]:
    """Cut off the dictionary that NetworkX writes, without quotes, behind an edge."""
    found = content.count("{") in range(1, 100) and _ATTRIBUTES.search(content)
    return (content[: found.start()], [found[1]]) if found else (content, [])


def _delimited(mark: str) -> Callable[[str], list[str] | None]:
    space = r"[^\S\t]*+" if mark == "\t" else r"\s*+"
    cell = re.compile(rf'{space}(?:({_QUOTED}){space}|((?!")[^{mark}]*+))([{mark}]|$)')
    simple = rf'(?:"[^"{mark}]*+"|[-+.\w]*+)'
    simply_quoted = re.compile(rf'(?=.*"){simple}(?:[{mark}]{simple})*+')

    def split(content: str) -> list[str] | None:
        attributes: list[str] = []
        if simply_quoted.fullmatch(content):
            return content.replace('"', "").split(mark)
        if _NOT_PLAIN.search(content):
            content = _COMMENT_AFTER_NUMBER.sub(r"\1", _COMMENT.sub(r"\1", content))
            content, attributes = _without_attributes(content)
        if '"' not in content:
            return [part.strip() for part in content.split(mark)] + attributes
        cells, place = [], 0
        while found := cell.match(content, place):
            cells.append(found[1][1:-1].replace('""', '"') if found[1] else found[2].strip())
            if not found[3]:
                return cells + attributes
            place = found.end()
        return None

    return split


def _at_runs_of_tabs(content: str) -> list[str] | None:
    cells = TABS.split(content)
    return cells and list(filter(None, cells))


def _at_arrow(content: str) -> list[str] | None:
    spaced = _ARROW.sub(lambda found: found[1] or " ", content)
    if re.fullmatch(r"\s*\d+-\d+\s*", content):
        spaced = content.replace("-", " ")
    return _at_spaces(spaced) if spaced != content else [content.strip()]


def _between_numbers(content: str) -> list[str] | None:
    """Numbers hold no separator, so an edge of numbers may use any."""
    cells = _at_spaces(re.sub("[,;|]", " ", content))
    return cells if cells and len(cells) < 4 and all(map(is_number, cells)) else [content.strip()]


SPACES = Dialect("spaces", _at_spaces)
TABS = Dialect("tabs", _delimited("\t"))
_ALIGNED = Dialect("tabs", _at_runs_of_tabs)
MARKED = {
    "\t": TABS,
    ";": Dialect("semicolons", _delimited(";")),
    "|": Dialect("bars", _delimited("|")),
    ",": Dialect("commas", _delimited(",")),
}
_ARROWS = Dialect("arrows", _at_arrow)
_MIXED = Dialect("any separator", _between_numbers)
DIGITS = Dialect("single digits", lambda content: list("".join(content.split())))
_BY_SUFFIX = {".csv": ("commas", "semicolons"), ".edgelist": ("spaces",)}


class _Trial(NamedTuple):
    dialect: Dialect
    rows: list[list[str]]  # those of the most common width

    @property
    def is_numeric(self) -> bool:
        """Whether all cells below any header are numbers. ``1,2 3`` is not two of them."""
        body = self.rows[1:] or self.rows
        if self.dialect is SPACES and any(len(row) == 2 and "," in "".join(row) for row in body):
            return False
        return all(is_number(cell) for row in body for cell in row[:50] if cell)

    @property
    def is_edge_like(self) -> bool:
        """Whether each row is two names, or ends in a weight."""
        rows = [list(filter(None, row)) for row in self.rows[1:] or self.rows]
        return all(len(row) < 3 or is_number(row[-1]) or row[-1][0] == "{" for row in rows)


def choose(lines: Sequence[tuple[int, str]], suffix: str) -> Dialect:
    """Return the dialect that gives the most of these lines one width, of two cells or more."""
    contents = [content for _, content in lines]
    half = [content.strip() for content in contents[len(contents) // 2 :]]
    if all(len(content) == len(half[0]) > 1 and content.isdecimal() for content in half):
        return DIGITS
    everything = "\n".join(contents)
    dialects = [dialect for mark, dialect in MARKED.items() if mark in everything]
    if TABS in dialects and not _tabs_mark_cells(contents):
        dialects[0] = _ALIGNED
    dialects += [SPACES, _ARROWS, _MIXED]
    trials = [trial for dialect in dialects if (trial := _tried(dialect, contents))]
    if not trials:
        return dialects[0]
    most = max(len(trial.rows) for trial in trials)
    trials = [trial for trial in trials if len(trial.rows) == most]
    preferences: list[Callable[[_Trial], bool]] = [
        lambda trial: trial.is_numeric,
        lambda trial: trial.dialect is not _MIXED,
        lambda trial: not any(_OPEN_BRACKET.search(row[0]) for row in trial.rows),
        lambda trial: trial.dialect.name == "tabs",
        lambda trial: trial.is_edge_like,
        lambda trial: trial.dialect.name in _BY_SUFFIX.get(suffix, ()),
        lambda trial: bool({row[0] for row in trial.rows} & {row[1] for row in trial.rows}),
    ]
    for is_preferred in preferences:
        trials = list(filter(is_preferred, trials)) or trials
    first, *others = trials
    if other := next((trial for trial in others if trial.rows != first.rows), None):
        cause = f"{first.dialect.name} or {other.dialect.name} could separate the cells"
        raise Doubt(lines[-1][0], f"{cause}: put the names in double quotes")
    return first.dialect


def cells_of(dialect: Dialect, content: str, line: int) -> list[str]:
    """Split a line, or refuse it."""
    cells = dialect.split(content)
    if cells is None:
        raise LineError(line, "a quotation mark is not closed on its line, or at its cell's end")
    return cells


def _tabs_mark_cells(contents: list[str]) -> bool:
    """Tell tabs that each end a cell, perhaps an empty one, from tabs that only align."""
    tabbed = [content for content in contents if "\t" in content]
    body = tabbed[1:] or tabbed
    is_regular = len({content.count("\t") for content in body}) == 1
    return is_regular and not all("\t\t" in content.strip() for content in tabbed)


def _tried(dialect: Dialect, contents: list[str]) -> _Trial | None:
    rows = [cells for content in contents if (cells := dialect.split(content))]
    # A separator at the end of a line makes no second cell, though a blank row of a matrix has one.
    is_split = any(sum(map(bool, cells)) > 1 for cells in rows)
    widths = Counter(len(cells) for cells in reversed(rows) if len(cells) > 1)
    if not is_split:
        return None
    width = widths.most_common(1)[0][0]
    rows = [cells for cells in rows if len(cells) == width]
    body = rows[1:] or rows
    inner = range(min(width - 1, 2))
    if dialect.name in ("spaces", "tabs") and any(
        all(_DANGLING.fullmatch(cells[column]) for cells in body)
        and (column > 0 or dialect is not SPACES or '"' not in contents[-1])
        for column in inner
    ):
        return None  # the white space only pads another separator
    return _Trial(dialect, rows)
