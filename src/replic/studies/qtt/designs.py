"""The paper's simulation designs, reconstructed from its printed population quantiles and biases."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from replic.bootstrap.streams import generator
from replic.core.arrays import FloatArray

TAUS = np.array([0.25, 0.5, 0.75])
VIOLATIONS = (0.0, 0.05, 0.1, 0.5)
CELLS = [(cohort, period) for cohort in (2, 3, 4) for period in range(cohort, 5)]


@dataclass(frozen=True)
class Design:
    """DGP 1 is t + eta + u, and DGP 2 adds a covariate that selects. 4 and 5 are DGP 2 with a violation."""

    dgp: int
    periods: int = 4
    size: int = 1000
    violation: float = 0.0
    quadratic: bool = False

    def trend(self, period: int, treated: bool | np.ndarray) -> float | FloatArray:
        return (period + self.quadratic * period**2) * (1 + self.violation * (self.dgp == 4) * treated)

    def population_quantiles(self, cohort: int, period: int, seed: int) -> FloatArray:
        if self.dgp == 3:
            population = Draw(self.periods, 1_000_000, True, generator(seed, "qtt/population"))
            return np.quantile(population.outcomes(self, period)[population.cohort == cohort], TAUS)
        variance = 2 + (self.dgp > 1) + 2 * self.violation * (self.dgp == 5 and period == 2)
        return self.trend(period, True) + cohort + np.sqrt(variance) * ndtri(TAUS)


class Draw:
    """The random parts of one sample. Designs of the same size share them, so that their differences are sharp."""

    def __init__(self, periods: int, size: int, nonlinear: bool, random: np.random.Generator) -> None:
        cohorts = np.array([0, *range(2, periods + 1)])
        pull = 0.5 * cohorts / periods
        if nonlinear:
            self.covariate = random.uniform(0, 2, (periods, size))
            utility = pull[:, None] * self.covariate[np.maximum(cohorts - 2, 0)] + random.gumbel(size=(periods, size))
            self.cohort = cohorts[utility.argmax(axis=0)]
        else:
            self.cohort = random.choice(cohorts, size)
            before_adoption = np.arange(1, periods + 1)[:, None] == self.cohort - 1
            self.covariate = random.normal(size=(periods, size)) + before_adoption * 0.5 * self.cohort / periods
        self._effect, self._shock = random.normal(size=size), random.normal(size=(min(periods, 4), size))

    def outcomes(self, design: Design, period: int) -> FloatArray:
        treated, shock, covariate = self.cohort > 0, self._shock[period - 1], self.covariate[period - 1]
        if design.dgp == 5 and period == 2:
            correlation = design.violation * treated
            shock = correlation * self._effect + np.sqrt(1 - correlation**2) * shock
        varying = covariate * (1 + shock) if design.dgp == 3 else covariate * (design.dgp > 1) + shock
        return design.trend(period, treated) + self.cohort + self._effect + varying


DESIGNS = [
    *(Design(dgp, periods, size) for dgp in (1, 2, 3) for periods in (4, 10) for size in (100, 1000)),
    *(Design(dgp, violation=violation) for dgp in (4, 5) for violation in VIOLATIONS),
    *(Design(2, size=size, quadratic=True) for size in (100, 1000)),
]
