"""Solving a described system: through its diagram, or group by group where they share nothing."""
