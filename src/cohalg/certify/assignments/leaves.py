"""Proofs that every assignment within a table costs more than a limit: by terms, or by one form."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cohalg.certify.assignments.problem import Problem
from cohalg.certify.definite import UNDERFLOW, UNIT, exceeds
from cohalg.certify.document import (
    Bools,
    Floats,
    Record,
    indices,
    items,
    numbers,
    require,
    unpacked,
)
from cohalg.limits import MEMORY_LIMIT, require_memory

WEAK = "the leaf does not prove the lower bound"


def above(value: Fraction) -> float:
    """A float that is no less than ``value``."""
    require(abs(value) <= 1e300, "the lower bound is out of all proportion to the costs")
    return math.nextafter(float(value), math.inf)


def check_terms(node: Record, problem: Problem, table: Bools, limit: Fraction) -> None:
    """Put every term at its least."""
    extremes = problem.slots.min(), problem.slots.max()
    between = np.minimum(*(problem.apart * extreme for extreme in extremes))
    terms = np.append(between, np.where(table, problem.alone, np.inf).min(axis=1))
    error = 8 * UNIT * problem.magnitude + UNDERFLOW
    require(Fraction(math.fsum(terms)) - Fraction(error) > limit, WEAK)


@dataclass(frozen=True, eq=False)
class Barring:
    """The claim that an assignment with one of the ``pairs`` passes the limit by over ``extra``."""

    pairs: Bools
    extra: Fraction


def check_dnn(
    node: Record, problem: Problem, table: Bools, limit: Fraction, barring: Barring | None = None
) -> None:
    """Take a nonnegative form from the cost, and prove that what remains is above ``limit``."""
    (n, k), free = table.shape, table.sum(axis=1) > 1
    require(barring is None or not barring.pairs[~free].any(), "a settled item is barred")
    if not free.any():
        require(problem.cost(table.argmax(axis=1)) > limit, WEAK)
        return
    settled = 1.0 * (table & ~free[:, None])
    room = problem.capacities - settled.sum(axis=0)
    slot, item = np.nonzero((table & free[:, None]).T)
    require_memory("the leaf", 64 * len(slot) ** 2, MEMORY_LIMIT)

    # The cost is a constant plus x'Cx, where x holds the open pairs.
    outward = problem.apart @ settled @ problem.slots.T
    inward = problem.apart.T @ settled @ problem.slots
    constant = math.fsum((settled * (outward + problem.alone)).ravel())
    form = problem.items[item][:, item] * problem.slots[slot][:, slot]
    np.fill_diagonal(form, (problem.alone + outward + inward)[item, slot])
    error = 2 * (n + k + 8) * UNIT * problem.magnitude + UNDERFLOW

    values = _matrix(node.get("multipliers"), "the multipliers")
    colours = []
    for side, present, own, bound in (
        ("slot", room > 0, slot, values.shape[0]),
        ("item", free, item, values.shape[1]),
    ):
        count, place = int(present.sum()), (present.cumsum() - 1)[own]
        given, what = node.get(f"{side}_colours"), f"the {side} colours"
        if type(given) is dict:
            given = [
                int(x) if x.is_integer() else x for x in unpacked(given, what).ravel().tolist()
            ]
        listed = indices(given, what, bound, count * count)
        colours.append(listed.reshape(count, count)[place][:, place])
    multipliers = values[colours[0], colours[1]]
    same_item, same_slot = item[:, None] == item, slot[:, None] == slot
    exclusive = (same_item & ~same_slot) | (same_slot & ~same_item & (room[slot] == 1))
    require(((multipliers >= 0) | exclusive).all(), "a multiplier is negative")

    form -= multipliers
    needed = above(limit - Fraction(constant) + Fraction(error))
    require(exceeds(form, item, slot, room, needed), WEAK)

    if barring is not None:
        # The form that was taken off is a sum of nonnegative terms. Keep those of the barred pair:
        # its own, and the two that join it to each other item, in whichever slot that is.
        rows = np.flatnonzero(barring.pairs[item, slot])
        joins = np.where(exclusive[rows], np.inf, multipliers[rows] + multipliers.T[rows])
        joins[np.arange(len(rows)), rows] = multipliers[rows, rows]
        least = sum(joins[:, item == j].min(axis=1) for j in np.flatnonzero(free))
        enough = least * (1 - 2 * (n + 4) * UNIT) - UNDERFLOW >= above(barring.extra)
        require(np.all(enough), "a barred pair's reduced cost is too small")


def _matrix(value: Any, what: str) -> Floats:
    if type(value) is dict:
        return unpacked(value, what)
    return numbers(value, what, len(items(value, what)))
