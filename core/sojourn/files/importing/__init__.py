"""Models from transition tables and rate matrices."""
