"""Looking up a name, with its integer parameters, in a fixed list. Nothing is evaluated."""

import difflib
import re
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from cohalg.errors import InputError, as_integer

T = TypeVar("T")

_LONGEST = 10_000  # characters
_SPELLING = re.compile(r"([^(]*)\((.*)\)|(.*?)\s([-+]?[0-9].*)", re.DOTALL)


class UnknownNameError(InputError):
    """A name is not in the list. ``advice`` offers the nearest ones, if some are near."""

    advice = ""


@dataclass(frozen=True)
class Entry(Generic[T]):
    """A name. ``parameters`` names each one, and ends in ``...`` if more may follow."""

    name: str
    parameters: str
    meaning: str
    build: Callable[..., T]
    aliases: tuple[str, ...] = ()

    @property
    def usage(self) -> str:
        """The name with its parameters, such as ``PSL(d,q)``."""
        return self.title(self.parameters.split())

    def title(self, values: Sequence[object]) -> str:
        """The name with these values, such as ``PSL(2,7)``."""
        return f"{self.name}({','.join(map(str, values))})" if values else self.name

    def takes(self, count: int) -> bool:
        """Whether this is a possible number of parameters."""
        wanted = self.parameters.split()
        return count >= len(wanted) - 1 if "..." in wanted else count == len(wanted)


class Catalogue(Generic[T]):
    """The names of one ``kind`` of object. Case, hyphens and a last word ``kind`` are ignored."""

    def __init__(self, kind: str, entries: Iterable[Entry[T]]) -> None:
        self.kind, self.entries = kind, list(entries)
        self._by_key = {self._key(n): e for e in self.entries for n in (e.name, *e.aliases)}

    def _key(self, name: str) -> str:
        return re.sub(r"[-_\s]", "", name).lower().removesuffix(self.kind)

    def __contains__(self, text: str) -> bool:
        return self._key(self._split(text.strip())[0]) in self._by_key

    def find(self, text: object, parameters: Sequence[object]) -> tuple[Entry[T], list[int]]:
        """Return the entry and the parameters that ``PSL(2,7)``, ``PSL 2 7`` or ``S5`` spells."""
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise InputError(f"{reprlib.repr(text)} is not the name of a {self.kind}")
        name, spelled = self._split(text.strip())
        if (entry := self._by_key.get(self._key(name))) is None:
            raise self._unknown(name)
        what = f"a parameter of {entry.usage}"
        words = re.split(r"\s*,\s*|\s+", spelled.strip()) if spelled.strip() else []
        numbers = [int(w) if re.fullmatch(r"[-+]?[0-9]{1,18}", w) else w for w in words]
        values = [as_integer(value, what, 1) for value in (*numbers, *parameters)]
        if not entry.takes(len(values)):
            raise InputError(
                f"the {self.kind} has the wrong number of parameters: give {entry.usage}"
            )
        if any(value >= 10**18 for value in values):
            raise InputError(f"{what} must have up to 18 digits")
        return entry, values

    def _split(self, text: str) -> tuple[str, str]:
        if self._key(text) in self._by_key:
            return text, ""
        if match := _SPELLING.fullmatch(text):
            return match[1] or match[3] or "", match[2] or match[4] or ""
        stem = text.rstrip("0123456789")
        return (stem, text[len(stem) :]) if self._key(stem) in self._by_key else (text, "")

    def _unknown(self, name: str) -> UnknownNameError:
        key = self._key(name)
        near = difflib.get_close_matches(key, self._by_key, cutoff=0.7)
        near += [known for known in self._by_key if len(key) > 3 and key in known]
        usages = list(dict.fromkeys(self._by_key[known].usage for known in near))[:4]
        advice = f"Did you mean {' or '.join(usages)}? " if usages else ""
        error = UnknownNameError(
            f"no {self.kind} has the name {reprlib.repr(name)}. {advice}known_names() lists them"
        )
        error.advice = advice
        return error
