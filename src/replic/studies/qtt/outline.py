"""Each exhibit of the staggered quantile study: the module that makes it, and the results it reads."""

_SIMULATED = ("tables", "simulation.csv")
EXHIBITS = {
    **{f"table_{name}": _SIMULATED for name in ("1", "2", "3", "4", "c1", "c2", "c3", "c4")},
    "mid_ranks": _SIMULATED,
    "mean_effects": ("tables", "means.csv"),
    "quantile_effects": ("tables", "quantiles.csv"),
    "distribution_tests": ("tables", "dominance.csv inequality.csv"),
    "pre_treatment_checks": ("tables", "checks.csv"),
    "overall_effects": ("figures", "quantiles.csv means.csv"),
    "cohort_effects": ("figures", "quantiles.csv means.csv"),
    "event_study": ("figures", "quantiles.csv"),
    "distributions": ("figures", "curves.csv"),
    "mpdta_effects": ("figures", "quantiles.csv means.csv"),
}
NARRATIVE = "ledger.csv simulation.csv quantiles.csv checks.csv audit.csv"
