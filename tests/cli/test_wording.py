import math
from fractions import Fraction

from hypothesis import example, given
from hypothesis import strategies as st

from cohalg import Block
from cohalg_cli import wording
from cohalg_cli.output import table


@given(st.floats(allow_nan=False, allow_infinity=False))
@example(0.9999999999)
@example(-1e-300)
@example(1.7e308)
def test_a_lower_bound_is_rounded_down(value):
    assert 0 <= Fraction(value) - Fraction(wording.lower_bound(value)) < Fraction(1, 10**6)


def test_missing_numbers():
    assert [wording.lower_bound(-math.inf), wording.estimate(math.nan)] == ["-inf", "-"]


def test_block_sizes():
    blocks = [Block(3, 1, "R"), Block(3, 2, "R"), Block(3, 1, "C"), Block(1, 1, "H")]
    assert wording.block_sizes(blocks) == "3^2 3C 1H"


def test_cells_are_neither_markup_nor_cut_short():
    cells = ["[bold]x[/bold]", "7" * 100, ":smile:"]
    assert table(["a", ">b", "c"], [cells]).split() == ["a", "b", "c", *cells]


def test_an_upper_bound_is_rounded_up():
    assert (wording.upper_bound(1 / 3), wording.upper_bound(-2 / 3)) == ("0.333334", "-0.666666")
