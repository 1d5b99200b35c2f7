import dataclasses
import math
from xml.etree import ElementTree

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

import cohalg


def table(result):
    rows = ElementTree.fromstring(result._repr_html_()).iter("tr")
    return {name.text: value.text for name, value in rows}


@given(st.floats(allow_nan=False))
@example(0.99999999999)
@example(1.00000000001)
@example(-1e-300)
def test_shortened_bounds_stay_bounds(value):
    bounds, search = (value, value, None, value), ("converged", "", "", False, 1, 0, ())
    result = cohalg.QapResult(1, "dnn", *bounds, *search, np.zeros(1))
    cells = table(result)
    lower, upper = float(cells["lower_bound"]), float(cells["upper_bound"])
    assert lower <= value <= upper
    assert math.isclose(lower, upper, rel_tol=2e-8, abs_tol=1e-300)
    assert f"lower_bound={lower}, upper_bound={upper}," in repr(result)


def test_text_is_escaped():
    reason = "<script>alert(1)</script> & more"
    assert table(cohalg.Verification(False, reason=reason)) == {"valid": "False", "reason": reason}


def test_every_result_is_short_and_has_a_table():
    cube = cohalg.hypercube(3)
    results = [
        cohalg.bandwidth(cube, "qap", jobs=1),
        cohalg.mincut(cube, (2, 3, 3), jobs=1),
        cohalg.qap(cube.matrix(), cube.matrix(), jobs=1),
        cohalg.partition(cube, (4, 4), jobs=1),
        cohalg.solve(cohalg.reduce.mincut(cube, (2, 3, 3))),
        cohalg.Verification(True, 4, 4, "checked", "Q(3)", 8, True),
        *cohalg.graph_orbitals(cube),
    ]
    assert repr(results[0]) == "BandwidthResult(n=8, lower=4, upper=4, status='optimal')"
    for result in results:
        assert repr(result).startswith(f"{type(result).__name__}(") and len(repr(result)) <= 100
        assert len(table(result)) >= 5


def test_a_shortened_bound_is_rounded_outwards():
    result = cohalg.qap([[0, 1], [1, 0]], [[0, 1], [1, 0]])
    shown = repr(dataclasses.replace(result, lower_bound=1.99999999999, upper_bound=2.00000000001))
    assert "lower_bound=1.99999999," in shown
    assert "upper_bound=2.00000001" in shown


def test_the_jupyter_table_escapes_text():
    result = cohalg.bandwidth(cohalg.hypercube(2), "eig")
    table = dataclasses.replace(result, notes=("<script>",))._repr_html_()
    assert "<th>lower</th><td>2</td>" in table
    assert "&lt;script&gt;" in table
