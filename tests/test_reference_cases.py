"""Every check of every reference case, through the command line."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from sojourn.cli.main import cli

CASES = Path(__file__).parent / "cases"
SIMULATED_AT_LENGTH = {
    "heavy-tail-simulate",
    "pair-with-age-replacement-solve",
    "rare-long-outage-simulate",
    "slow-regimes-simulate",
    "twelve-pairs-solve",
}


def all_checks():
    for expected in sorted(CASES.rglob("*.expected.json")):
        pattern = expected.name.replace("expected.json", "*")
        (subject,) = (path for path in expected.parent.glob(pattern) if path != expected)
        for number, check in enumerate(json.loads(expected.read_text(encoding="utf-8"))["checks"]):
            name = f"{subject.stem}-{check['args'][0]}"
            marks = [pytest.mark.slow] if name in SIMULATED_AT_LENGTH else []
            yield pytest.param(subject, check, id=f"{name}-{number}", marks=marks)


def look_up(output, key):
    for part in key.split("."):
        output = output[int(part) if isinstance(output, list) else part]
    return output


@pytest.mark.parametrize(("subject", "check"), list(all_checks()))
def test_reference_case(subject, check, tmp_path):
    command, *options = check["args"]
    notes = ""
    if command == "import":
        model = str(tmp_path / "model.json")
        notes = CliRunner().invoke(cli, [command, str(subject), *options, "--output", model]).stderr
        result = CliRunner().invoke(cli, ["solve", model, "--format", "json"])
    else:
        result = CliRunner().invoke(cli, [command, str(subject), *options, "--format", "json"])
    assert result.exit_code in (0, 2), result.exception
    message = (notes + result.stderr).replace(str(subject), "").lower()
    if words := check.get("refuse") or check.get("warns"):
        named = all(word.lower() in message for word in words) and (result.exit_code == 2 or "warns" in check)
        # Beside "expect", either the message or the right value will do.
        if named or "expect" not in check:
            assert named, message
            return
    assert result.exit_code == 0, message
    output = json.loads(result.stdout)
    tolerance = {"rel": check.get("rtol", 1e-8), "abs": check.get("atol", 0)}
    for key, wanted in check.get("expect", {}).items():
        wanted = wanted if isinstance(wanted, str | None) else pytest.approx(wanted, **tolerance)
        assert look_up(output, key) == wanted, key
    for key, truth in check.get("covers", {}).items():
        low, high = map(float, look_up(output, f"intervals.{key}"))
        # Twice as wide, so that a sound 95% interval fails once in ten thousand times.
        assert low - (high - low) / 2 <= truth <= high + (high - low) / 2, key
