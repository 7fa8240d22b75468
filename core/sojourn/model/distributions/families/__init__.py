"""The families of distributions, one class in one file each, in the order in which menus offer them."""

from collections.abc import Mapping
from typing import Any

from sojourn.model.distributions.families.deterministic import Deterministic
from sojourn.model.distributions.families.empirical import Empirical
from sojourn.model.distributions.families.erlang import Erlang
from sojourn.model.distributions.families.exponential import Exponential
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.families.gompertz import Gompertz
from sojourn.model.distributions.families.hyperexponential import Hyperexponential
from sojourn.model.distributions.families.inverse_gaussian import InverseGaussian
from sojourn.model.distributions.families.lindley import Lindley
from sojourn.model.distributions.families.loglogistic import Loglogistic
from sojourn.model.distributions.families.lognormal import Lognormal
from sojourn.model.distributions.families.normal import Normal
from sojourn.model.distributions.families.rayleigh import Rayleigh
from sojourn.model.distributions.families.triangular import Triangular
from sojourn.model.distributions.families.uniform import Uniform
from sojourn.model.distributions.families.weibull import Weibull
from sojourn.model.distributions.family import Family
from sojourn.model.distributions.laws import Law

_ALL: list[type[Family]] = [
    Exponential,
    Deterministic,
    Erlang,
    Gamma,
    Weibull,
    Rayleigh,
    Lognormal,
    Loglogistic,
    Normal,
    Gompertz,
    Uniform,
    Triangular,
    InverseGaussian,
    Lindley,
    Hyperexponential,
    Empirical,
]
FAMILIES = {family.name: family for family in _ALL}

LIST_FIELDS = ("probabilities", "rates", "samples")


def make_law(family: str, fields: Mapping[str, Any]) -> Law:
    """The law of a family whose fields hold valid numbers (tuples of them for the list fields)."""
    return FAMILIES[family].of(**fields)
