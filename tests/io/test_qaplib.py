import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cohalg
from support import data_path

CLEAN = "2\n\n0 1\n2 3\n\n4 5\n6 -7.5\n"


@given(st.integers(1, 6), st.sampled_from([2, 3]), st.sampled_from(["", " 7", " 7 9"]), st.data())
def test_lines_may_break_anywhere(save, n, count, costs, data):
    matrices = np.random.default_rng(n).integers(-99, 99, (count, n, n)) / 4
    gaps = st.sampled_from([" ", "\t", "\n", "\r\n\n  "])
    text = f"{n}{costs}\n" + "".join(f"{x}{data.draw(gaps)}" for x in matrices.ravel())
    read = cohalg.read_qap(save(text))
    assert np.array_equal(read[:count], matrices)
    assert (read[2] is None) == (count == 2)


@pytest.mark.parametrize(
    "content",
    [
        " ".join(CLEAN.split()),
        CLEAN.encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
        "My plant\n2;\nFlows\n0;1\n2;3\n;\nDistances:\n4;5\n6;-7,5 # last\n",
    ],
)
def test_files_as_people_save_them(save, content):
    flow, distance, linear = cohalg.read_qap(save(content))
    assert (flow.tolist(), distance.tolist(), linear) == (
        [[0, 1], [2, 3]],
        [[4, 5], [6, -7.5]],
        None,
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN[:-6], "line 7: the file ends after 7 entries"),
        ("2 68" + CLEAN[1:-6], "line 7: the file ends after 7 entries"),
        (CLEAN + "1 2 3 4\n5\n", "line 9: there are more entries"),
        (CLEAN.replace("3", "x"), "line 4: expected a finite number, not 'x'"),
        (CLEAN + "nan nan\nnan nan\n", "line 8: expected a finite number"),
        ("2\n1 0 1\n2 1 0\n\n1 0 5\n2 5 0\n", "number the rows"),
        (
            "4\n" + 2 * (",0,1,2,3\n" + "".join(f"{i},5,6,7,8\n" for i in range(4))),
            "number the rows",
        ),
        ("0 1\n1 0\n", "line 1: expected the order"),
        ("2.5\n", "line 1: expected a whole number"),
        ("only words\n", "does not begin with the order"),
    ],
)
def test_faults_name_their_line(save, content, cause):
    with pytest.raises(cohalg.InputError, match=f"input.txt.*{cause}"):
        cohalg.read_qap(save(content))


def test_a_huge_order_is_refused(save):
    with pytest.raises(cohalg.LimitError, match="line 1"):
        cohalg.read_qap(save(f"{10**12}\n1 2\n"))


def test_qaplib_loads_and_its_solutions_have_their_costs():
    checked = 0
    for path in data_path("qaplib").glob("*.dat"):
        flow, distance, linear = cohalg.read_qap(path)
        n = int("".join(filter(str.isdigit, path.stem)))
        assert (flow.shape, distance.shape, linear) == ((n, n), (n, n), None)
        if (solution := path.with_suffix(".sln")).exists():
            _, cost, *places = map(int, solution.read_text().split())
            p = np.argsort(places) if path.stem == "esc128" else np.array(places) - 1  # inverted
            assert (flow * distance[np.ix_(p, p)]).sum() == cost
            checked += 1
    assert checked
