"""How results show themselves: a short ``repr``, and a table in Jupyter."""

import html
import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

_DIGITS = 9
_ROUNDINGS = {
    "lower": ROUND_FLOOR,
    "lower_bound": ROUND_FLOOR,
    "upper": ROUND_CEILING,
    "upper_bound": ROUND_CEILING,
}


class Displayed:
    """A result that shows some of its attributes. A dataclass must pass ``repr=False``."""

    def _headline(self) -> tuple[str, ...]:
        """Name the attributes that ``repr`` shows."""
        raise NotImplementedError

    def _details(self) -> tuple[str, ...]:
        """Name the attributes that the table adds, unless they are empty."""
        return ()

    def _shown(self, name: str) -> object:
        """Return an attribute, shortened so that a bound stays a bound."""
        value = getattr(self, name)
        if not isinstance(value, float):
            return value
        number = float(value)
        if not math.isfinite(number) or number.is_integer():
            return number
        context = Context(_DIGITS, _ROUNDINGS.get(name, ROUND_HALF_EVEN))
        return float(context.plus(Decimal(repr(number))))

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={self._shown(name)!r}" for name in self._headline())
        return f"{type(self).__name__}({listed})"

    def _repr_html_(self) -> str:
        details = (name for name in self._details() if getattr(self, name) not in ("", (), {}))
        rows = "".join(
            f"<tr><th>{name}</th><td>{html.escape(_cell(self._shown(name)))}</td></tr>"
            for name in (*self._headline(), *details)
        )
        # The classes keep MathJax 2 and 3 from typesetting a name that holds dollar signs.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<caption>{type(self).__name__}</caption>{rows}</table>"
        )


def _cell(value: object) -> str:
    if isinstance(value, dict):
        value = tuple(f"{key}: {item}" for key, item in value.items())
    return printable(", ".join(map(str, value)) if isinstance(value, tuple) else str(value))


def printable(text: str) -> str:
    """Escape line breaks and control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
