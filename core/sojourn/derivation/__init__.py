"""Symbolic results by the regenerative point technique."""
