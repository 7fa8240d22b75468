"""Every check of every reference case, through the command line."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from sojourn.cli.main import cli

CASES = Path(__file__).parent / "cases"


def all_checks():
    for expected in sorted(CASES.rglob("*.expected.json")):
        pattern = expected.name.replace("expected.json", "*")
        (subject,) = (path for path in expected.parent.glob(pattern) if path != expected)
        for number, check in enumerate(json.loads(expected.read_text(encoding="utf-8"))["checks"]):
            yield pytest.param(subject, check, id=f"{subject.stem}-{check['args'][0]}-{number}")


@pytest.mark.parametrize(("subject", "check"), list(all_checks()))
def test_reference_case(subject, check):
    command, *options = check["args"]
    result = CliRunner().invoke(cli, [command, str(subject), *options, "--format", "json"])
    if "refuse" in check:
        assert result.exit_code == 2
        for word in check["refuse"]:
            assert word.lower() in result.stderr.replace(str(subject), "").lower()
        return
    assert result.exit_code == 0, result.stderr
    for key, wanted in check["expect"].items():
        found = json.loads(result.stdout)
        for part in key.split("."):
            found = found[int(part) if isinstance(found, list) else part]
        tolerance = {"rel": check.get("rtol", 1e-8), "abs": check.get("atol", 0)}
        assert found == (wanted if isinstance(wanted, str | None) else pytest.approx(wanted, **tolerance)), (
            key
        )
