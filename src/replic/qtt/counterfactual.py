"""The untreated outcomes that one cohort would have had in one period."""

from dataclasses import dataclass
from functools import cached_property

from replic.core.arrays import FloatArray, IntArray
from replic.core.empirical import Distribution
from replic.qtt.samples import Observed, Weighting

METHODS = ("copula", "cic", "qdid")


@dataclass(frozen=True)
class TwoByTwo:
    """A cohort and its comparison group, in the base period and in the period of interest."""

    treated_before: Observed
    treated_after: Observed
    controls_before: Observed
    controls_after: Observed
    is_panel: bool
    mid_ranks: bool = False

    @property
    def samples(self) -> list[Observed]:
        return [self.treated_before, self.treated_after, self.controls_before, self.controls_after]

    def copula(self, draw: Weighting, odds: FloatArray | None = None) -> Distribution:
        """Each comparison unit's change, added to the cohort's base outcome at that unit's rank (Theorem 1).

        With the comparison units' ``odds`` of being in the cohort, the changes first move to the same rank of their
        reweighted distribution (Proposition 1). Cross sections take each rank to keep its place (Corollary 1).
        """
        controls = self.controls_before
        # All of a cohort's periods start from the same base outcomes.
        start = draw.once(self.treated_before.at_ranks_of, controls, self.mid_ranks)
        if not self.is_panel:
            changes = self.controls_after.at_ranks_of(draw, controls, self.mid_ranks) - controls.sorted_values
        elif odds is None:
            changes = self._changes_by_base_rank
        else:
            own = self._changes
            reweighted = Distribution(own.sorted_values, draw.once(own.distribution).weights * odds.take(own.order))
            changes = reweighted.quantile(own.ranks(draw, self.mid_ranks)).take(self._change_positions)
        return Distribution.of(changes + start, draw.once(controls.distribution).weights)

    def cic(self, draw: Weighting) -> Distribution:
        """Changes-in-changes (Athey and Imbens, 2006): each unit follows the comparison outcome that it started at."""
        ranks = draw.once(self.treated_before.ranks_among, self.controls_before, self.mid_ranks)
        later = draw.once(self.controls_after.distribution).quantile(ranks)
        return draw.once(self.treated_before.distribution).moved_to(later)

    def qdid(self, draw: Weighting) -> Distribution:
        """Quantile DID: each unit gains what the comparison group gained at its rank in the cohort."""
        treated, ranks = draw.once(self.treated_before.distribution), self.treated_before.ranks(draw, self.mid_ranks)
        before, after = (draw.once(each.distribution).quantile(ranks) for each in self.samples[2:])
        return Distribution.of(treated.values + after - before, treated.weights)

    def mean_effect(self, draw: Weighting) -> float:
        means = [draw.once(each.mean) for each in self.samples]
        return means[1] - means[0] - (means[3] - means[2])

    @cached_property
    def _changes_by_base_rank(self) -> FloatArray:
        return (self.controls_after.values - self.controls_before.values).take(self.controls_before.order)

    @cached_property
    def _changes(self) -> Observed:
        return Observed(self.controls_before.units, self.controls_after.values - self.controls_before.values)

    @cached_property
    def _change_positions(self) -> IntArray:
        return self._changes.order.argsort().take(self.controls_before.order)
