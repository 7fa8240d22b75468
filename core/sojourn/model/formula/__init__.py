"""Formulas: their tokens, their tree and its evaluation, and their tidying."""
