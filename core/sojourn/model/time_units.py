"""The units of time, and how they are spelt."""

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "week": 604_800, "month": 2_629_800, "year": 31_557_600}
"""A year has 365.25 days and twelve equal months."""

_SPELLINGS = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes minuten",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas",
    "d": "d day days tage jour jours dias",
    "week": "wk wks week weeks",
    "month": "mo month months",
    "year": "y yr yrs year years annum jahr jahre",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
"""The key of `SECONDS` for each word in lower case."""
