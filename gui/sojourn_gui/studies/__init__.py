"""The panels that plot: studies, and results over time."""
