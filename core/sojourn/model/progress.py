"""The hook through which long work shows progress and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called often with the share done, from 0 to 1. It cancels the work by raising an exception."""


class Cancelled(Exception):
    """Raised by a progress hook to stop the work."""


def quietly(done: float) -> None:
    """The progress hook that shows nothing and never cancels."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A hook for the step that takes the whole work from `start` to `end`."""
    return lambda done: progress(start + (end - start) * done)
