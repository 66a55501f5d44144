"""Each exhibit of the rural study: the module that makes it, and the results it reads.

Exhibits of the panel paper start with ``panel``; the others are those of the 2020 paper.
"""

_SAMPLE = "municipalities.parquet"
EXHIBITS = {
    "panel_table_2": ("tables", "averages.csv"),
    "panel_table_3": ("tables", "units.parquet"),
    "table_a4": ("tables", "placebos.csv"),
    "table_a5": ("tables", "coefficients.csv"),
    "overlap": ("tables", "overlap.csv"),
    "spillovers": ("tables", "spillovers.csv"),
    "selection": ("tables", "selection.csv"),
    "nsw_changes": ("tables", "nsw.csv"),
    "table_1": ("descriptives", "medoids.csv"),
    "table_a2": ("descriptives", _SAMPLE),
    "table_a3": ("descriptives", _SAMPLE),
    "in_text": ("descriptives", f"{_SAMPLE} exposure.csv"),
    "panel_figure_1": ("figures", _SAMPLE),
    "panel_figure_6": ("figures", "units.parquet"),
    "figure_2": ("figures", _SAMPLE),
    "figure_3": ("figures", "surfaces.parquet"),
    "figure_4": ("figures", "paths.parquet"),
    "figure_5": ("figures", "paths.parquet"),
    "figure_a1": ("figures", "spillover_surfaces.csv"),
    "average_effects": ("figures", "paths.parquet"),
}
NARRATIVE = "ledger.csv averages.csv paths.parquet nsw.csv"
