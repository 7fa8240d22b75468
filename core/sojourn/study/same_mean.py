"""A model whose activity has another distribution, of the same mean at every value of the parameters."""

import math
from dataclasses import replace

from sojourn.model.compiled import CompiledModel
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.distributions.moments import (
    family_title,
    fields_with_mean,
    mean_and_deviation,
    mean_formula,
    usual_cv,
)
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.model import Model

OTHER_FAMILIES = [family for family in FAMILIES if family != "empirical"]


def with_same_mean(model: Model, activity: str, family: str, cv: float | None = None) -> tuple[str, Model]:
    """A label and the model. `cv` is the standard deviation over the mean, for a family that has a choice."""
    if activity not in model.activities:
        raise ModelError(f"There is no activity '{activity}'.{did_you_mean(activity, model.activities)}")
    if family not in OTHER_FAMILIES:
        hint = did_you_mean(family, OTHER_FAMILIES) or f" Choose from {', '.join(OTHER_FAMILIES)}."
        raise ModelError(f"'{family}' is not a distribution that a mean can set.{hint}")
    if cv is not None and not usual_cv(family):
        raise ModelError(f"The mean settles the spread of the {family} distribution, so it takes no CV.")
    CompiledModel(model)
    old = model.activities[activity]
    if mean_and_deviation(model, activity)[0] == math.inf and old.distribution != "exponential":
        raise ModelError(f"The mean of {activity} is infinite, so no other distribution has the same.")
    fields = fields_with_mean(family, mean_formula(old), cv)
    cv = fields["shape"] ** -0.5 if family == "erlang" else cv or usual_cv(family)
    label = f"{family_title(family)} {activity}" + (f" (CV {cv:.3g})" if cv else "")
    # The delay is part of the mean.
    new = old._replace(distribution=family, fields=fields, delay=None)
    return label, replace(model, activities={**model.activities, activity: new})
