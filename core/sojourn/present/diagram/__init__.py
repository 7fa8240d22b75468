"""The picture of a model: one geometry for the canvas and for every export."""
