"""What only an editor needs: edits, renaming, typed labels, profit and explanations."""
