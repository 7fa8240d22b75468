"""Distributions fitted to the durations in a log."""
