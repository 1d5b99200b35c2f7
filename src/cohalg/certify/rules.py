"""Two exact rules: the cut that an ordering tolerates, and the one that eigenvalues force."""

import math
from fractions import Fraction

from cohalg.certify.document import Record, integer, items, require


def cut_sizes(proof: Record, n: int, lower: int) -> tuple[list[int], int]:
    """The parts' sizes, and the largest cut that an ordering of width below ``lower`` can have."""
    sizes = [integer(size, "a size", 0, n) for size in items(proof.get("sizes"), "the sizes", 3)]
    require(sum(sizes) == n and all(sizes[:2]), f"the sizes must sum to {n}, with no empty end")
    reach = max(0, lower - 1 - sizes[2])
    return sizes, reach * (reach + 1) // 2


def cut_by_eigenvalues(n: int, first: int, second: int, low: Fraction, high: Fraction) -> Fraction:
    """The bound on the cut, if the Laplacian's eigenvalues but the first lie from low to high."""
    product = first * second
    return (product * (high + low) - upper_root(n, first, second) * (high - low)) / (2 * n)


def upper_root(n: int, first: int, second: int) -> Fraction:
    """Just above the square root in that bound."""
    square = first * second * (n - first) * (n - second)
    return Fraction(math.isqrt(square << 128) + 1, 1 << 64)
