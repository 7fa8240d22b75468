"""The Sojourn editor. Nothing here is public API."""
