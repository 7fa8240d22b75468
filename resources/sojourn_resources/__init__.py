"""Files that ship with Sojourn: examples, icons and the JSON Schema."""
