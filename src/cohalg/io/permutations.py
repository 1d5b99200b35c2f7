"""The grammar of a group file: permutations, lists of them, groups, and names for any of these."""

import re
from typing import NamedTuple

from cohalg.io.printed import PROMPT, code, line_at, without_prompts
from cohalg.io.report import skipped
from cohalg.io.source import LineError
from cohalg.io.text import Text, integer, shown

_TOKEN = re.compile(
    r"""(?P<cycle>\([\d\s,;]*+\))
    | (?P<images>\[\s*+\d[\d\s,]*+\] | PermList\s*+\(\s*+\[[\d\s,]*+\]\s*+\))
    | (?P<group>(?:Permutation)?Group(?:(?:With|By)Generators)?\s*+\()
    | (?P<printed>Permutation\s++Group\s++with\s++generators\s*+\[)
    | (?P<open>[\[(]) | (?P<close>[])]) | (?P<comma>,) | (?P<end>;|return\b) | (?P<line>\n)
    | (?P<assign>[a-z_]\w*+)\s*+:?= | (?P<name>[a-z_]\w*+(?![ \t]*+[(.*^\w]))
    | (?P<other>[^\s"'].{0,40})""",
    re.IGNORECASE | re.VERBOSE,
)
_TITLE = re.compile(
    r"(?!.*(?:[=\[]|(?:group|permutation|cycle)\s*\(|(?<!\w)\([\d ,]+[,)]))\s*\"?[^\W\d].*",
    re.IGNORECASE,
)
_ASKS_FOR_GENERATORS = re.compile(r"(?:GeneratorsOfGroup|GeneratingSet|\.gens\w*)\s*\([^\n]*\n")
_WRAPPED_LENGTH = 70  # GAP breaks its output shortly before column 80
_MAX_DEPTH = 3


class Permutation(NamedTuple):
    """A product of cycles on the points 1, 2, ..., and whether the file listed its images."""

    line: int
    cycles: list[list[int]]
    is_images: bool = False


class _Collection(NamedTuple):
    line: int
    items: list["Permutation | _Collection"]
    is_group: bool


class _Token(NamedTuple):
    kind: str
    word: str
    line: int
    start: int


def generators_in(text: Text) -> tuple[list[Permutation], list[str]]:
    """Return the generators that a file gives, and notes on what was skipped.

    They are those of its group if it has one, and otherwise all of its permutations.
    """
    content, notes = _relevant(code(text))
    parser = _Parser(content)
    statements = parser.statements()
    if not statements:
        raise LineError(text.last_line, "expected generators like (1,2,3)(4,5)")
    groups = [value for value in statements if isinstance(value, _Collection) and value.is_group]
    lists = [value for value in statements if isinstance(value, _Collection)]
    wholes = groups or lists
    found = [_generators(whole) for whole in wholes]
    is_one_a_list = not groups and all(len(generators) == 1 for generators in found)
    for whole, generators in zip(wholes, found, strict=True):
        if _as_set(generators) != _as_set(found[0]) and not is_one_a_list:
            cause = "the file holds a second group or list, with other generators"
            raise LineError(whole.line, f"{cause}: put all that you mean into one")
    everything = [each for value in statements for each in _generators(value)]
    generators = (
        found[0] if groups or (found and _as_set(everything) == _as_set(found[0])) else everything
    )
    if unused := _as_set(everything) - _as_set(generators):
        notes.append(f"skipped the permutations that are not in the group's list: {len(unused)}")
    if len(parser.image_kinds) > 1:
        cause = "the lists of images differ in length or in their first point"
        raise LineError(generators[-1].line if generators else 1, cause)
    return generators, notes


def _relevant(content: str) -> tuple[str, list[str]]:
    """Blank out a title, or all of a session but its last answer if that lists generators."""
    prompts = [prompt.end() for prompt in PROMPT.finditer(content)]
    commands = [
        start for start in prompts if content[start : start + 200].partition("\n")[0].strip()
    ]
    if commands:
        last = commands[-1]
        asked = _ASKS_FOR_GENERATORS.search(content, last, content.find("\n", last) + 1)
        if asked and content[asked.end() :].lstrip()[:1] in ("[", "("):
            line = line_at(content, last)
            answer = "\n" * line + without_prompts(content[asked.end() :])
            return answer, [f"skipped the session up to line {line}"]
    content = without_prompts(content)
    start = len(content) - len(content.lstrip())
    if title := _TITLE.match(content, start):
        note = skipped((line_at(content, start), [title[0]]), "the title")
        return content[:start] + content[title.end() :], [note]
    return content, []


def _as_set(generators: list[Permutation]) -> set[frozenset[tuple[int, int]]]:
    """Return the generators but the identity, each as its pairs of a point and its image."""
    pairs = (
        frozenset(
            pair for c in each.cycles if len(c) > 1 for pair in zip(c, c[1:] + c[:1], strict=True)
        )
        for each in generators
    )
    return set(filter(None, pairs))


def _generators(value: Permutation | _Collection, *, is_inner: bool = False) -> list[Permutation]:
    """A list holds generators. A list in a list is one generator, as Sage writes its cycles."""
    if isinstance(value, Permutation):
        return [value]
    if not is_inner:
        return [p for item in value.items for p in _generators(item, is_inner=not value.is_group)]
    cycles = []
    for item in value.items:
        if isinstance(item, _Collection) or item.is_images or len(item.cycles) > 1:
            raise LineError(value.line, "a list in a list must hold the cycles of one generator")
        cycles += item.cycles
    return [Permutation(value.line, cycles)]


class _Parser:
    def __init__(self, content: str) -> None:
        self._content = content
        self._names: dict[str, Permutation | _Collection] = {}
        self._uses = 0
        self.image_kinds: set[tuple[int, int]] = set()
        self._tokens: list[_Token] = []
        line = 1
        for found in _TOKEN.finditer(content):
            kind = found.lastgroup or "other"
            self._tokens.append(_Token(kind, found[kind], line, found.start()))
            line += found[0].count("\n")
        self._tokens.append(_Token("stop", "", line_at(content, len(content)), len(content)))
        self._tokens.reverse()

    def statements(self) -> list[Permutation | _Collection]:
        """Return the values that stand outside all brackets."""
        values = []
        while (token := self._tokens[-1]).kind != "stop":
            if token.kind in ("line", "comma", "end"):
                self._tokens.pop()
            elif token.kind == "assign":
                self._tokens.pop()
                self._skip_lines()
                values.append(self._value(0, spans_lines=self._ends_in_semicolon()))
                self._names[token.word] = values[-1]
            else:
                values.append(self._value(0, spans_lines=False))
        return values

    def _skip_lines(self) -> None:
        while self._tokens[-1].kind == "line":
            self._tokens.pop()

    def _ends_in_semicolon(self) -> bool:
        after = (token for token in reversed(self._tokens) if token.kind not in ("cycle", "line"))
        return next(after).word == ";"

    def _value(self, depth: int, *, spans_lines: bool) -> Permutation | _Collection:
        token = self._tokens.pop()
        if token.kind == "cycle":
            return self._product(token, spans_lines)
        if token.kind == "images":
            return self._from_images(token)
        if token.kind == "name" and token.word in self._names:
            value = self._names[token.word]
            self._uses += isinstance(value, _Collection)
            if self._uses > 8 or (isinstance(value, _Collection) and value.is_group and depth):
                raise LineError(token.line, f"{shown(token.word)} is nested or used too often")
            return value
        if token.kind in ("group", "printed", "open") and depth < _MAX_DEPTH:
            return self._collection(token, depth + 1)
        rest = self._content[token.start : token.start + 50].partition("\n")[0]
        raise LineError(token.line, f"expected a cycle like (1,2,3), not {shown(rest)}")

    def _product(self, token: _Token, spans_lines: bool) -> Permutation:
        product = Permutation(token.line, [_points(token)])
        while True:
            if spans_lines:
                self._skip_lines()
            after = self._tokens[-1]
            if after.kind != "cycle":
                if after.kind == "line":
                    self._require_unwrapped(token, after)
                return product
            product.cycles.append(_points(self._tokens.pop()))

    def _require_unwrapped(self, first: _Token, end: _Token) -> None:
        """Refuse a cycle after a full line, if it is indented more than the generator's start."""
        content = self._content
        top, last = (content.rfind("\n", 0, token.start) + 1 for token in (first, end))
        indent = len(content[top : first.start]) - len(content[top : first.start].lstrip())
        is_indented = re.compile(rf"[ \t]{{{indent + 1},}}\(").match(content, end.start + 1)
        if is_indented and end.start - last >= _WRAPPED_LENGTH:
            cause = "this could be a new generator or continue the last one"
            raise LineError(
                end.line + 1, f"{cause}: put the generators in [ ], with commas between"
            )

    def _collection(self, opening: _Token, depth: int) -> _Collection:
        closer = "]" if opening.word.endswith("[") else ")"
        items = []
        while (token := self._tokens[-1]).word != closer:
            if token.kind == "stop":
                raise LineError(token.line, f"the file ends before the closing {closer!r}")
            if token.kind in ("line", "comma") or token.word == ";":
                self._tokens.pop()
            else:
                items.append(self._value(depth, spans_lines=True))
        self._tokens.pop()
        if opening.kind == "printed":
            items = [_Collection(opening.line, items, is_group=False)]
        return _Collection(opening.line, items, opening.kind != "open")

    def _from_images(self, token: _Token) -> Permutation:
        images = _points(token)
        first = min(images, default=1)
        if first > 1 or sorted(images) != list(range(first, first + len(images))):
            cause = f"{shown(token.word)} is no list of images: it must hold 1..{len(images)}"
            raise LineError(token.line, f"{cause}, each once")
        if token.word.startswith("["):
            self.image_kinds.add((first, len(images)))
        unseen = {point: image + 1 - first for point, image in enumerate(images, 1)}
        cycles = []
        for start in range(1, len(images) + 1):
            cycle, point = [], start
            while point in unseen:
                cycle.append(point)
                point = unseen.pop(point)
            cycles += [cycle] if cycle else []
        return Permutation(token.line, cycles, is_images=True)


def _points(token: _Token) -> list[int]:
    return [integer(point, token.line) for point in re.findall(r"\d+", token.word)]
