"""Proofs that every assignment within a table costs more than a limit: by terms, or by one form."""

import math
from fractions import Fraction

import numpy as np

from cohalg.certify.assignments.problem import Problem
from cohalg.certify.definite import UNDERFLOW, UNIT, exceeds
from cohalg.certify.document import Bools, Record, indices, items, numbers, require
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


def check_dnn(node: Record, problem: Problem, table: Bools, limit: Fraction) -> None:
    """Take a nonnegative form from the cost, and prove that what remains is above ``limit``."""
    (n, k), free = table.shape, table.sum(axis=1) > 1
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

    rows = items(node.get("multipliers"), "the multipliers")
    values = numbers(rows, "the multipliers", len(rows))
    colours = []
    for side, present, own, bound in (
        ("slot", room > 0, slot, values.shape[0]),
        ("item", free, item, values.shape[1]),
    ):
        count, place = int(present.sum()), (present.cumsum() - 1)[own]
        listed = indices(node.get(f"{side}_colours"), f"the {side} colours", bound, count * count)
        colours.append(listed.reshape(count, count)[place][:, place])
    multipliers = values[colours[0], colours[1]]
    same_item, same_slot = item[:, None] == item, slot[:, None] == slot
    exclusive = (same_item & ~same_slot) | (same_slot & ~same_item & (room[slot] == 1))
    require(((multipliers >= 0) | exclusive).all(), "a multiplier is negative")

    form -= multipliers
    needed = above(limit - Fraction(constant) + Fraction(error))
    require(exceeds(form, item, slot, room, needed), WEAK)
