import dataclasses

import cohalg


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
