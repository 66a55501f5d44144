"""Each exhibit of the classic designs: the module that makes it, and the results it reads."""

_AUDITED = ("dehejia_wahba", "card", "abadie", "abadie_angrist_imbens", "angrist_lavy", "senate", "card_krueger")
EXHIBITS = {
    **{name: ("tables", f"{name}.csv") for name in _AUDITED},
    "other_estimators": ("tables", "others.csv"),
    "known_truths": ("tables", "truths.csv"),
    "experiment_quantiles": ("figures", "nsw_quantiles.csv"),
    "balance": ("figures", "balance.csv"),
    "support": ("figures", "support.csv"),
    "complier_distributions": ("figures", "compliers.csv"),
    "training_quantiles": ("figures", "abadie_angrist_imbens.csv"),
    "class_size": ("figures", "classes.parquet"),
    "discontinuity": ("figures", "bins.csv"),
    "bandwidths": ("figures", "sensitivity.csv"),
    "minimum_wage": ("figures", "card_krueger.csv"),
    "marginal_effects": ("figures", "truths.csv"),
}
NARRATIVE = "ledger.csv audit.csv truths.csv dehejia_wahba.csv"
