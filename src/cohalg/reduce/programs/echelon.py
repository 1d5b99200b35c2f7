"""Sparse linear equations, solved in rational arithmetic."""

import heapq
import math
from fractions import Fraction
from typing import TypeAlias

from cohalg.errors import LimitError

Rational: TypeAlias = int | Fraction
#: The nonzero coefficient of each unknown. The key `ONE` holds the constant.
Form: TypeAlias = dict[int, Rational]

ONE = -1


def quotient(numerator: Rational, denominator: Rational) -> Rational:
    """Divide exactly. A whole result is an int, with which further work is ten times as fast."""
    if denominator == 1:
        return numerator
    if denominator == -1:
        return -numerator
    ratio = Fraction(numerator, denominator)
    return ratio.numerator if ratio.denominator == 1 else ratio


def normalised(form: Form) -> tuple[tuple[int, Rational], ...]:
    """The terms in order, over the largest coefficient's size. Positive multiples give the same."""
    values = [value for key, value in form.items() if key != ONE] or [form.get(ONE, 1)]
    largest = max(max(values), -min(values))
    return tuple((key, quotient(form[key], largest)) for key in sorted(form))


class Echelon:
    """Equations "form = 0", each solved for one unknown that no later equation holds.

    ``allowance`` limits the work, in operations on machine words.
    """

    def __init__(self, allowance: float = math.inf) -> None:
        self._solved: dict[int, tuple[int, Form]] = {}
        self._allowance = allowance

    def reduced(self, form: Form) -> Form:
        """Put in the solved unknowns. The result is empty exactly if the equations imply it."""
        form, solved = dict(form), self._solved
        waiting = [(solved[key][0], key) for key in form if key in solved]
        heapq.heapify(waiting)
        while waiting:
            unknown = heapq.heappop(waiting)[1]
            if not (factor := form.pop(unknown, 0)):
                continue
            terms = solved[unknown][1]
            words = (factor.numerator.bit_length() + factor.denominator.bit_length()) >> 7
            self._allowance -= len(terms) * (1 + words)
            if self._allowance < 0:
                raise LimitError(
                    "the equations are too many and too dense to solve in rational arithmetic"
                )
            for key, value in terms.items():
                if key in solved and key not in form:
                    heapq.heappush(waiting, (solved[key][0], key))
                if total := form.get(key, 0) + factor * value:
                    form[key] = total
                else:
                    del form[key]
        return form

    def solve(self, form: Form, unknown: int) -> None:
        """Add an equation that is already `reduced`, as the value of one of its unknowns."""
        pivot = -form[unknown]
        terms = {key: quotient(value, pivot) for key, value in form.items() if key != unknown}
        self._solved[unknown] = len(self._solved), terms

    def add(self, form: Form) -> bool:
        """Add an equation; return False if it contradicts the others."""
        form = self.reduced(form)
        if (unknown := max(form, default=ONE)) != ONE:
            self.solve(form, unknown)
        return unknown != ONE or not form

    def shorten(self) -> None:
        """Write each solved unknown in the free ones alone, which speeds up `reduced`."""
        for unknown, (turn, terms) in reversed(self._solved.items()):
            self._solved[unknown] = turn, self.reduced(terms)
