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
def test_reference_case(subject, check, tmp_path):
    command, *options = check["args"]
    notes = ""
    if command == "import":
        model = str(tmp_path / "model.json")
        imported = CliRunner().invoke(cli, [command, str(subject), *options, "--output", model])
        notes, result = imported.stderr, CliRunner().invoke(cli, ["solve", model, "--format", "json"])
    else:
        result = CliRunner().invoke(cli, [command, str(subject), *options, "--format", "json"])
    notes = (notes + result.stderr).replace(str(subject), "").lower()
    warned = "warns" in check and all(word.lower() in notes for word in check["warns"])
    # Beside expected values, a warning is the other right answer.
    if warned or ("warns" in check and "expect" not in check):
        assert warned, notes
        return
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
