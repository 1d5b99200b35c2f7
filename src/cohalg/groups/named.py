"""Permutation groups by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from cohalg._names import Catalogue, Entry
from cohalg.errors import InputError
from cohalg.groups import _gap, linear
from cohalg.groups._signals import passes_on_alarms
from cohalg.groups.fields import prime_power
from cohalg.groups.linear import capped_power, require_points, with_order
from cohalg.groups.permutation import PermutationGroup
from cohalg.groups.young import YoungGroup

_MATHIEU = (9, 10, 11, 12, 21, 22, 23, 24)
_MOST_PRIMITIVE = 4095  # GAP's library has larger degrees only as a separate download
#: The degree and the number of some sporadic groups in GAP's library of primitive groups.
_SPORADIC = {
    "J1": (266, 1),
    "J2": (100, 1),
    "HS": (100, 3),
    "McL": (275, 1),
    "Co3": (276, 3),
    "Co2": (2300, 1),
    "Suz": (1782, 1),
    "He": (2058, 1),
    "Fi22": (3510, 1),
    "Ru": (4060, 1),
}


def named_group(name: str, *parameters: int) -> PermutationGroup:
    """Return a permutation group of the list that `known_names` gives.

    Parameters
    ----------
    name
        In any case, with or without a last word "Group". It may hold the parameters, as in
        ``"PSL(2,7)"`` or ``"M24"``. It is looked up, and never evaluated.
    parameters
        Positive integers.

    Examples
    --------
    >>> fano = named_group("PSL", 3, 2)
    >>> fano.degree, fano.order, named_group("S5").order
    (7, 168, 120)
    """
    entry, values = GROUPS.find(name, parameters)
    return entry.build(*values)


def _symmetric(n: int, even: bool = False) -> PermutationGroup:
    return YoungGroup([np.arange(require_points(n))], n, even)


def _cyclic(n: int) -> PermutationGroup:
    return with_order(np.roll(np.arange(require_points(n)), -1)[None], n, n)


def _dihedral(n: int) -> PermutationGroup:
    if n < 3:
        raise InputError("Dihedral(n) acts on the corners of an n-gon, so n must be 3 or more")
    points = np.arange(require_points(n))
    return with_order(np.array([(points + 1) % n, -points % n]), n, 2 * n)


@passes_on_alarms
def _from_gap(degree: int, build: Callable[[Any], Any]) -> PermutationGroup:
    require_points(degree)
    with _gap.session() as gap:
        handle = build(gap)
        return with_order(_gap.from_gap(gap, handle, degree), degree, int(gap.Size(handle)))


def _mathieu(n: int) -> PermutationGroup:
    if n not in _MATHIEU:
        raise InputError(f"Mathieu(n) needs n from {', '.join(map(str, _MATHIEU))}, not {n}")
    return _from_gap(n, lambda gap: gap.MathieuGroup(n))


def _symplectic(d: int, q: int) -> PermutationGroup:
    degree = linear.projective_points(d, q)
    prime_power(q)
    if d % 2:
        raise InputError(f"PSp(d,q) needs an even d, not {d}")
    if d == 2:
        return named_group("PSL", d, q)
    return _from_gap(degree, lambda gap: gap.PSp(d, q))


def _unitary(d: int, q: int) -> PermutationGroup:
    if d < 3 or q < 2:
        raise InputError("PSU(d,q) needs d of 3 or more, and q of 2 or more")
    sign = -1 if d % 2 else 1
    isotropic = (capped_power(q, d) - sign) * (capped_power(q, d - 1) + sign) // (q * q - 1)
    require_points(isotropic)
    prime_power(q)

    def build(gap: Any) -> Any:
        matrices = gap.SU(d, q)  # its form is antidiagonal, so the first unit vector is isotropic
        points = gap.Set(gap.Orbit(matrices, gap.One(matrices)[0], gap.OnLines))
        images = gap.Action(matrices, points, gap.OnLines)
        gap.SetSize(images, gap.Size(matrices) / gap.Gcd(d, q + 1))
        return images

    return _from_gap(isotropic, build)


def _suzuki(q: int) -> PermutationGroup:
    if q < 8 or q.bit_count() > 1 or q.bit_length() % 2:
        raise InputError(f"Sz(q) needs an odd power of 2 from 8 on, not {q}")
    return _from_gap(q * q + 1, lambda gap: gap.SuzukiGroup(gap.IsPermGroup, q))


def _primitive(n: int, number: int) -> PermutationGroup:
    if not 2 <= n <= _MOST_PRIMITIVE:
        raise InputError(f"the primitive groups have 2 to {_MOST_PRIMITIVE:,} points, not {n:,}")

    def build(gap: Any) -> Any:
        if number > (count := int(gap.NrPrimitiveGroups(n))):
            raise InputError(f"there are {count} primitive groups on {n} points, not {number}")
        return gap.PrimitiveGroup(n, number)

    return _from_gap(n, build)


def _linear_entries() -> list[Entry[PermutationGroup]]:
    kinds = [
        ("SL", "special linear", True, False),
        ("GL", "general linear", False, False),
        ("SigmaL", "special semilinear", True, True),
        ("GammaL", "general semilinear", False, True),
    ]
    spaces = [
        ("P", "projective", linear.projective, "the points of PG(d-1,q)"),
        ("A", "affine", linear.affine, "the vectors of GF(q)^d"),
    ]
    return [
        Entry(
            letter + name,
            "d q",
            f"{space} {kind}, on {points}",
            partial(build, special=special, semilinear=semilinear),
        )
        for letter, space, build, points in spaces
        for name, kind, special, semilinear in kinds
    ]


GROUPS: Catalogue[PermutationGroup] = Catalogue(
    "group",
    [
        Entry("Symmetric", "n", "on n points", _symmetric, ("S", "Sym")),
        Entry("Alternating", "n", "on n points", partial(_symmetric, even=True), ("A", "Alt")),
        Entry("Cyclic", "n", "on n points", _cyclic, ("C", "Z")),
        Entry("Dihedral", "n", "of order 2n, on n points", _dihedral, ("D",)),
        *_linear_entries(),
        Entry("PSp", "d q", "projective symplectic, on the points of PG(d-1,q)", _symplectic),
        Entry("PSU", "d q", "projective special unitary, on the isotropic points", _unitary),
        Entry("Sz", "q", "Suzuki's, on q^2 + 1 points", _suzuki),
        Entry("Mathieu", "n", "on n points: 9 to 12, or 21 to 24", _mathieu, ("M",)),
        Entry("Primitive", "n i", "GAP's i-th primitive group on n points", _primitive),
        *(
            Entry(name, "", f"sporadic, on {n} points", partial(_primitive, n, number))
            for name, (n, number) in _SPORADIC.items()
        ),
    ],
)
