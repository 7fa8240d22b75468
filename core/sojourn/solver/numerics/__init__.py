"""Numerical tools that the methods share."""
