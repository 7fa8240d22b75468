"""Showing well in a notebook."""

from importlib import import_module


class ShownInNotebook:
    def _repr_html_(self) -> str:
        # Only a notebook calls this, so the layers above are loaded only there.
        return str(import_module("sojourn.present.notebook").as_html(self))
