"""From a bound on a cut to a bound on the bandwidth.

Split an ordering into its first m1 vertices, its last m2, and the m3 between them. At most
d (d + 1) / 2 edges between the two ends are as short as m3 + d.
"""

import math
from fractions import Fraction


def tolerated_cut(excess: int) -> int:
    """The most edges that a cut can have in an ordering of width below m3 + ``excess``."""
    return excess * (excess - 1) // 2


def bandwidth_from_cut(middle: int, cut: float | Fraction) -> int:
    """The bound that follows from the safe bound ``cut``, with ``middle`` vertices between.

    >>> [bandwidth_from_cut(10, cut) for cut in (0.0, 0.01, 1.0, 1.01, 3.0, 3.01)]
    [0, 11, 11, 12, 12, 13]
    """
    if not cut > 0:
        return 0
    return middle + (math.isqrt(8 * math.ceil(cut) - 7) + 1) // 2
