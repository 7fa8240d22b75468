"""The drawing surface: gesture, then new model, then scene."""
