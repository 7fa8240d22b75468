"""The full report on a model."""
