"""Lower bounds from the ways in which an ordering can begin."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

#: One set a row, in increasing order.
Sets: TypeAlias = NDArray[np.int16]
