"""The examples, JSON Schema and manual that come with Sojourn."""

from pathlib import Path


def manual_folder() -> Path:
    """The manual's Markdown pages: inside an installed package, or `docs` in a checkout."""
    here = Path(__file__).parent
    return here / "manual" if (here / "manual").is_dir() else here.parents[1] / "docs"
