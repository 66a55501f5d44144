"""The families by name."""

from replic.core.errors import require_choice
from replic.gamlss.families.base import Family
from replic.gamlss.families.counts import Bernoulli, NegativeBinomial, Poisson
from replic.gamlss.families.income import GB2, Dagum, SinghMaddala
from replic.gamlss.families.positive import Beta, Gamma, LogNormal, Weibull
from replic.gamlss.families.real import Normal, StudentT
from replic.gamlss.families.zeros import WithZeros

_TAKE_ZEROS = [LogNormal(), Gamma(), Weibull(), SinghMaddala(), Dagum(), GB2(), Poisson(), NegativeBinomial()]
_OTHERS = [Normal(), StudentT(), Beta(), Bernoulli()]
FAMILIES: dict[str, Family] = {family.name: family for family in [*_OTHERS, *_TAKE_ZEROS, *map(WithZeros, _TAKE_ZEROS)]}


def family_named(name: str) -> Family:
    require_choice("family", name, FAMILIES)
    return FAMILIES[name]
