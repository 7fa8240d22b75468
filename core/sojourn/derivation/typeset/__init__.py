"""Formulas and pages as plain text, LaTeX, MathML and HTML."""
