"""Names that are hardly vertices: pieces of other text, or one vertex spelled in two ways."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from cohalg._arrays import Ints
from cohalg.io.formats.columns import NAME_THE_COLUMNS, Columns
from cohalg.io.source import Doubt
from cohalg.io.text import is_number, number, shown

OR_COMMENT = "give --format edges if it is an edge, or put # before it if it is not"
COMMENT = re.compile(r"\s(?:[#%]|//)")
_MISSING = frozenset(["na", "nan", "n/a", "null", "none", "<na>", "inf", "-inf"])
_NUMBER_WITH_MARKS = re.compile(r"[\s(\[{,;:|]*+-?\d[\d\s.,;:|()\[\]{}>-]*+")
_HEADINGS = 3


def require_plain(
    line: int, names: Sequence[str], pairs: Ints, layout: Columns, *, is_quoted: bool
) -> None:
    """Refuse the names, which are in order of appearance, if they suggest another reading."""
    words = [place for place, name in enumerate(names) if not is_number(name)]
    if not words and len({number(name, line) for name in names}) < len(names):
        cause = "some vertices are one number in two spellings, like 1 and 01"
        raise Doubt(line, f"{cause}: give --format edges if they are different vertices")
    if 0 < len(words) < len(names):
        _require_no_stray_words(line, names, words, pairs, layout)
    u, v = (names[end] for end in pairs[0])
    brackets = [] if is_quoted else [("(", ")"), ("[", "]"), ("{", "}")]
    if any(u.count(a) > u.count(b) and v.count(a) < v.count(b) for a, b in brackets):
        cause = f"a bracket opens in {shown(u)} and closes in {shown(v)}"
        raise Doubt(line, f"{cause}: leave only two names and a weight on each line")
    seen: dict[str, str] = {}
    vertices = set(names)
    for name in names:
        uncommented = COMMENT.split(name)[0].rstrip()
        is_commented = name != uncommented and uncommented in vertices
        other = uncommented if is_commented else seen.setdefault(_folded(name, is_quoted), name)
        if other != name:
            cause = f"{shown(other)} and {shown(name)} could be one vertex"
            raise Doubt(line, f"{cause}: spell them alike, or give --format edges if they are two")


def _require_no_stray_words(
    line: int, names: Sequence[str], words: list[int], pairs: Ints, layout: Columns
) -> None:
    """Check the names at the places ``words``. All the others are numbers."""
    word = shown(names[words[0]])
    if all(names[place].lower() in _MISSING for place in words):
        raise Doubt(line, f"{word} stands for a missing value, not a vertex")
    if all(_NUMBER_WITH_MARKS.fullmatch(names[place]) for place in words):
        cause = f"{word} is not a number like the other vertices"
        raise Doubt(line, f"{cause}: use one separator throughout")
    is_word = np.isin(pairs, words)
    is_second_header = layout.header and is_word[0].all() and not is_word[1:].any()
    # Each word stands once: in lines like "nodes 6" at the top, or like "total 7" at the bottom.
    is_inside = is_word[_HEADINGS:-1].any() or is_word[-1].tolist() == [False, True]
    is_rare = is_word.sum() == len(words) and 2 * len(words) < len(names)
    is_marginal = is_rare and not is_inside and len(pairs) > _HEADINGS + 1
    if is_second_header:
        raise Doubt(line, f"{word} is not a number like the vertices below: {OR_COMMENT}")
    if is_marginal:
        raise Doubt(line, f"{word} is not a number like the vertices of other rows: {OR_COMMENT}")
    is_in_every_row = len(words) == 1 and is_word.all(axis=0).any()
    if is_in_every_row and layout.width > 2 and not layout.header and len(pairs) > 1:
        cause = f"{word} stands in every row, and could be a vertex or a keyword"
        raise Doubt(line, f"{cause}: {NAME_THE_COLUMNS}")


def _folded(name: str, is_quoted: bool) -> str:
    """Drop what a typist adds unawares: case, spacing, and punctuation outside double quotes."""
    folded = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    if is_quoted:
        return folded
    bare = folded.strip(",;: ").rstrip(".") or folded
    return bare[1:-1] if len(bare) > 2 and bare[0] == bare[-1] == "'" else bare
