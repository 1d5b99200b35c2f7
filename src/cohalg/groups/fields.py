"""Finite fields, with arithmetic on whole arrays."""

import math

import numpy as np

from cohalg._arrays import Ints
from cohalg.errors import InputError


def prime_power(q: int) -> tuple[int, int]:
    """Return the prime p and the exponent e with q = p^e."""
    p = next((p for p in range(2, math.isqrt(q) + 1) if q % p == 0), q)
    if q < 2 or p ** (e := round(math.log(q, p))) != q:
        raise InputError(f"q must be a prime power, not {q}")
    return p, e


class Field:
    """GF(q). The base-p digits of an element are its coefficients as a polynomial in x.

    The modulus is the first x^e - r(x) for which x is primitive. So a prime field is the residues.

    >>> Field(7).powers.tolist(), Field(4).powers.tolist()
    ([1, 3, 2, 6, 4, 5], [1, 2, 3])
    """

    def __init__(self, q: int) -> None:
        self.q = q
        self.p, self.e = prime_power(q)
        self._places = self.p ** np.arange(self.e)
        divisors = {d for d in range(1, math.isqrt(q) + 1) if (q - 1) % d == 0}
        proper = (divisors | {(q - 1) // d for d in divisors}) - {q - 1}
        times_x = next(
            step
            for step in map(self._companion, range(1, q))
            if self._is_one(step, q - 1) and not any(self._is_one(step, d) for d in proper)
        )
        digits = np.eye(1, self.e, dtype=np.int64)
        while len(digits) < q - 1:  # times_x multiplies by x^len(digits)
            digits = np.vstack([digits, digits[: q - 1 - len(digits)] @ times_x % self.p])
            times_x = times_x @ times_x % self.p
        #: The nonzero elements, as the powers of a primitive one.
        self.powers: Ints = digits @ self._places
        self._logarithms = np.zeros(q, dtype=np.int64)
        self._logarithms[self.powers] = np.arange(q - 1)

    def _companion(self, remainder: int) -> Ints:
        """The matrix of multiplication by x, if x^e is the element ``remainder``."""
        matrix = np.eye(self.e, k=1, dtype=np.int64)
        matrix[-1] = remainder // self._places % self.p
        return matrix

    def _is_one(self, matrix: Ints, exponent: int) -> bool:
        power = one = np.eye(1, self.e, dtype=np.int64)
        while exponent:
            if exponent % 2:
                power = power @ matrix % self.p
            matrix, exponent = matrix @ matrix % self.p, exponent // 2
        return np.array_equal(power, one)

    def plus(self, a: Ints, b: Ints | int) -> Ints:
        """The sums."""
        if self.p == 2:
            return a ^ b
        return np.asarray(sum((a // at + b // at) % self.p * at for at in self._places))

    def times(self, a: Ints, b: Ints | int) -> Ints:
        """The products."""
        exponents = (self._logarithms[a] + self._logarithms[b]) % (self.q - 1)
        return np.where((a == 0) | (b == 0), 0, self.powers[exponents])

    def power(self, a: Ints, exponent: int) -> Ints:
        """The powers, of which a negative one leaves 0 as it is."""
        return np.where(a == 0, 0, self.powers[self._logarithms[a] * exponent % (self.q - 1)])
