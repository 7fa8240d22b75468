"""The inspector: a column of sections, each on show while it applies to the selection."""
