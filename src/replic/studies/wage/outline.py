"""Each exhibit of the wage study: the module that makes it, and the results it reads."""

EXHIBITS = {
    "table_1": ("tables", "coefficients.csv"),
    "partial_effects": ("tables", "effects.csv draws.parquet"),
    "in_text": ("tables", "panel.parquet coefficients.csv effects.csv"),
    "interval_coverage": ("tables", "coverage.csv"),
    "proposition_2_2": ("tables", "variance.csv"),
    "figure_2": ("figures", "scenarios.csv"),
    "figure_3": ("figures", "coverage.csv"),
    "figure_4": ("figures", "effects.csv"),
    "figure_5": ("figures", "effects.csv"),
}
NARRATIVE = "ledger.csv coefficients.csv effects.csv draws.parquet scenarios.csv coverage.csv variance.csv"
