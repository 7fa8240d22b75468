"""Distributions: their families, their laws, their moments and their likelihood."""
