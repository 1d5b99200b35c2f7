import gzip
from decimal import Decimal

import pytest

import cohalg

HEAD = "2\n2\n2 -2\n1 2.5\n"
BODY = "0 1 1 2 0.1\n1 1 1 1 1\n1 2 2 2 -3\n2 1 2 2 1\n"
CLEAN = HEAD + BODY


def content(program):
    entries = zip(program.places.tolist(), program.codes, strict=True)
    return program.block_sizes, program.sides, sorted((*p, program.table[c]) for p, c in entries)


def test_what_is_read_and_reported(save):
    readings = []
    program = cohalg.read_sdpa(save(CLEAN), report=readings.append)
    entries = [(0, 0, 0, 1, Decimal("0.1")), (1, 0, 0, 0, 1), (1, 1, 1, 1, -3), (2, 0, 1, 1, 1)]
    assert content(program) == ((2, -2), (1, 2.5), entries)
    assert program.dimension == 5
    assert str(readings[0]).endswith("as sdpa: 2 constraints, 2 blocks, 4 nonzeros")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ('"2 blocks\n* x\n2 = mDIM\n2=nBLOCK\n(2, -2) = bLOCKsTRUCT\n{+1.0, 25D-1}\n' + BODY, ""),
        ("2\n2\n2\n-2\n1\n2.5\n\n" + BODY.replace("\n", " * an entry\n"), ""),
        (CLEAN.replace(" ", ",").replace("\n", "\r\n").encode("utf-16"), ""),
        (CLEAN.replace(" ", ";").replace(".", ","), ""),
        (HEAD + '"' + BODY.replace(" ", '","').replace("\n", '"\n"')[:-1], ""),
        (gzip.compress(CLEAN.encode(), mtime=0), ""),
        (CLEAN + "2 2 1 1 -0.0\n", ""),
        ('"2 2"\n(2) = m\n2 (blocks)\n2 -2 = orders (2)\n1 2.5\n"1 1 1 2 7\n' + BODY, ""),
        ("My program\n" + CLEAN, "the title"),
        (CLEAN.replace("0 1 1 2", "0 1 2 1"), "below the diagonal"),
        (CLEAN + "*INTEGER\n*1\n", "ignored the INTEGER"),
        (CLEAN.strip(), "no line end"),
    ],
)
def test_other_spellings(save, text, note):
    readings, expected = [], content(cohalg.read_sdpa(save(CLEAN)))
    assert content(cohalg.read_sdpa(save(text), report=readings.append)) == expected
    assert [note in found for found in readings[0].notes] == [True] * bool(note)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2\n2 3\n", "line 1: expected 1 number for the number of constraints"),
        ("0\n1\n1\n", "line 1: .* at least 1"),
        ("2\n2\n2 0\n", "line 3: .* order 0"),
        ("2\n2\n2 -2\n1\n" + BODY, "line 5: expected 2 numbers for the vector c"),
        ("2\n2\n2 -2\n1 nan\n" + BODY, "line 4: .* 'nan'"),
        ("2\n2\n2 -2\n", "the file ends"),
        (HEAD + "{ {1, 0}, {0, 1} }\n", "line 5: .* sparse format"),
        (HEAD + BODY[:22], "matrix 2, the last, has no entries"),
        (CLEAN + "3 1 1 1 1\n", "line 9: there is no matrix 3"),
        (CLEAN + "1 0 1 1 1\n", "line 9: there is no block 0"),
        (CLEAN + "1 1 0 1 1\n", r"line 9: there is no entry \(0, 1\)"),
        (CLEAN + "1 2 1 2 1\n", "line 9: .* is diagonal"),
        (CLEAN + "1 1 1.5 2 1\n", "line 9: expected a whole number"),
        (CLEAN + "0 1 2 1 0.1\n", "line 9: line 5 gave this entry"),
        (CLEAN + "1 1 1 2 1e-99999999999\n", "line 9: .* not between"),
        (CLEAN + '"1 1 1 2 0,5"\n', "line 9: .* could be data or a comment"),
        (CLEAN + '"1"|"1"|"1"|"2"|"5D0" * last\n', "line 9: .* could be data or a comment"),
        (CLEAN + "1,1,1,2,(3.5)\n", r"line 9: '\(3.5\)' could be negative"),
        ("2\n2\n2 -2\n(1) 2.5\n" + BODY, "line 4: .* could be negative"),
        (CLEAN + "1 1 1 2 3 * 10^-2\n", "line 9: expected 'matrix block"),
        ("1\n1\n5001\n", "line 3: .* the limit"),
        ("1\n1\n-1000001\n", "line 3: .* the limit"),
        ("1000001\n", "line 1: .* the limit"),
    ],
)
def test_refusals(save, text, cause):
    with pytest.raises(cohalg.InputError, match=cause):
        cohalg.read_sdpa(save(text))
