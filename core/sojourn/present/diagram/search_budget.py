"""A bound on the search for clear routes and label places, which a tangle could prolong for minutes."""


class SearchBudget:
    """It counts points examined and not time, so a diagram looks the same on every computer."""

    def __init__(self, points: int) -> None:
        self._left = points

    def spend(self, points: int) -> None:
        self._left -= points

    @property
    def is_spent(self) -> bool:
        return self._left <= 0
