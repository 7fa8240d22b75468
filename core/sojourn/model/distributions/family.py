"""The duties of a family of distributions. mypy refuses a family that leaves one out."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from sojourn.model.arrays import Bools, Floats
from sojourn.model.distributions.domains import Domain
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate, Likelihood
from sojourn.model.distributions.sample import Sample
from sojourn.model.errors import ModelError

Formulas = Mapping[str, Any]
"""A formula, a number or an array for each field, or a tuple of them for a list field."""
Conflict = tuple[Bools, Callable[[int], str]]
"""The points of a sweep at which fields contradict each other, and the sentence for one of them."""


class Stages(NamedTuple):
    """Cox's form, begun in its first stage: the rates, by stage and point, of ending and of going on."""

    ending: Floats
    going_on: Floats


class Family(Law, Protocol):
    """The class is the family, and an instance is one of its laws."""

    name: ClassVar[str]
    """As files spell it."""
    title: ClassVar[str]
    """As it is written within a sentence."""
    fields: ClassVar[Mapping[str, Domain]]
    """In the order in which `weibull(2, theta)` gives them."""
    usual_cv: ClassVar[float | None] = 0.5
    """The coefficient of variation that it takes unless told; None if the mean settles the spread."""
    meanings: ClassVar[Mapping[str, str]] = {}
    """Words for the fields that books define in more than one way."""
    has_aic: ClassVar[bool] = True
    """False for a family with no density, or one whose ends are the data's own."""

    @classmethod
    def of(cls, **fields: Any) -> Law:
        """The law with these valid numbers in its fields."""
        return cls(**fields)

    @staticmethod
    @abstractmethod
    def mean_formula(fields: Formulas) -> str:
        """The mean, from formulas that stand in brackets."""

    @staticmethod
    @abstractmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        """The fields for a mean in brackets and a coefficient of variation, or `ModelError`."""

    @classmethod
    @abstractmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        """The maximum likelihood estimate, or `NoFit`."""

    @classmethod
    def likelihood(cls, sample: Sample) -> Likelihood:
        return Likelihood(sample, cls.of, cls.fields)

    @staticmethod
    def conflict(fields: Formulas) -> Conflict | None:
        """What the fields must satisfy together. Here and below, each has a number for each point."""
        return None

    @staticmethod
    def stage_count(fields: Formulas) -> Floats:
        """At each point, the number of exponential stages that make up the time; 0 if none do."""
        return np.zeros(np.shape(next(iter(fields.values())))[-1])

    @staticmethod
    def stages(fields: Formulas, count: int) -> Stages:
        """Asked only where `stage_count` is above 0."""
        return Stages(np.zeros((0, 0)), np.zeros((0, 0)))


def beyond_reach(family: str, limit: str) -> ModelError:
    return ModelError(f"The standard deviation of the {family} distribution is {limit} its mean.")


def shape_for(cv: float, law_at: Callable[[float], Law], narrow: float, wide: float) -> float:
    """By bisection, the shape between these two whose law has this coefficient of variation."""
    for _ in range(64):
        shape = (narrow + wide) / 2
        mean, deviation = law_at(shape).moments()
        narrow, wide = (narrow, shape) if deviation > cv * mean else (shape, wide)
    return shape
