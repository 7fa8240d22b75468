"""Long-run results, results over time, and simulation."""
