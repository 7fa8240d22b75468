"""The immutable model, its formulas and distributions, and what can be wrong with it."""
