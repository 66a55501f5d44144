"""Each exhibit of the Progresa study: the module that makes it, and the results it reads."""

_EFFECTS = "source.csv effects.csv draws.parquet"
EXHIBITS = {
    "table_1": ("tables", "source.csv families.csv"),
    "table_2": ("tables", _EFFECTS),
    "table_3": ("tables", _EFFECTS),
    "table_4": ("tables", _EFFECTS),
    "in_text": ("tables", "source.csv effects.csv checks.csv"),
    "intervals_both_ways": ("tables", _EFFECTS),
    "family_comparison": ("tables", "source.csv families.csv"),
    "vulnerability": ("tables", "source.csv checks.csv"),
    "smooth_covariates": ("tables", "source.csv smooth.csv"),
    "nsw_effects": ("tables", "nsw.csv"),
    "nsw_family_comparison": ("tables", "nsw_families.csv"),
    "figure_1": ("figures", "source.csv households.parquet"),
    "figure_2": ("figures", "source.csv residuals.parquet"),
    "figure_3": ("figures", "source.csv curves.csv"),
    "figure_s1": ("figures", "source.csv curves.csv"),
    "figure_s2": ("figures", "source.csv curves.csv"),
    "figure_s3": ("figures", "source.csv draws.parquet"),
    "figure_s4": ("figures", "source.csv draws.parquet"),
    "published_intervals": ("figures", f"{_EFFECTS} audit.csv"),
    "nsw_distributions": ("figures", "nsw_curves.csv"),
}
NARRATIVE = f"{_EFFECTS} ledger.csv checks.csv nsw.csv audit.csv"
