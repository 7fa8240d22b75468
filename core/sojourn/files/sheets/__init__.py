"""Cells from CSV files, workbooks and the clipboard, and the values that people type into them."""
