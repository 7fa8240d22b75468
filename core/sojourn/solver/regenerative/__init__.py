"""Markov regenerative processes."""
