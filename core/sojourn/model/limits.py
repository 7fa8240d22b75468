"""Sizes beyond which Sojourn refuses at once instead of running out of time or memory."""

FILE_BYTES = 500_000_000
STATES = 2_000_000
FORMULA_DEPTH = 60
FORMULA_LENGTH = 100_000
SWEEP_POINTS = 1_000_000
TIME_POINTS = 100_000
STAGED_STATES = 200_000
REPORTED_MISTAKES = 200
