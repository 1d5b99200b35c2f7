import json
from pathlib import Path

SAMPLE = Path(__file__).parents[1] / "reference" / "certificates-v1" / "eigenvalue.json"


def test_a_valid_certificate(cli):
    shown, record = cli(f"verify {SAMPLE}"), cli(f"verify {SAMPLE} --json").record
    assert shown.status == 0 and ["bandwidth", "between", "4", "and", "5"] in shown.rows
    expected = {"valid": True, "lower": 4, "upper": 5, "basis": "checked", "graph": "K(5,2)"}
    assert expected.items() <= record.items()


def test_an_invalid_certificate_has_a_reason_and_no_bounds(cli, tmp_path):
    (tmp_path / "f").write_text(json.dumps(json.loads(SAMPLE.read_text()) | {"lower": 5}))
    shown, record = cli(f"verify {tmp_path}/f"), cli(f"verify {tmp_path}/f --json").record
    assert shown.status == 1 and "does not prove" in shown.out
    assert (record["valid"], record["lower"], record["upper"]) == (False, None, None)


def test_a_path_that_cannot_be_read_is_bad_input(cli, tmp_path):
    for path in (tmp_path, tmp_path / "absent"):
        status, out, err = cli(f"verify {path}")
        assert (status, out) == (2, "") and "cannot read" in err
