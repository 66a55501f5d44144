"""Where a build puts its files, relative to the working directory."""

AUDIT = "reports/audit.csv"
PAGE = "reports/index.html"
PDF = "reports/report.pdf"
EXPECTED = "reports/expected"
SETTINGS = "results/settings.json"
PROVENANCE = "results/provenance"
ALTERED = "results/altered"


def result(study: str, name: str) -> str:
    return f"results/{study}/{name}"


def cells(study: str, exhibit: str) -> str:
    return result(study, f"cells/{exhibit}.csv")


def figure(study: str, exhibit: str, kind: str) -> str:
    return f"reports/figures/{study}/{exhibit}.{kind}"


def table(study: str, exhibit: str, kind: str) -> str:
    return f"reports/tables/{study}/{exhibit}.{kind}"


def notebook(study: str) -> str:
    return f"reports/notebooks/{study}.html"


def published(study: str, root: object) -> str:
    """A built-in study's are under the workflow's ``root``; those of a study file are copied into its results."""
    return f"{root}/config/published/{study}.csv" if root else result(study, "published.csv")
