"""Where a build puts its files, relative to the working directory."""

AUDIT = "reports/audit.csv"
PAGE = "reports/index.html"


def result(study: str, name: str) -> str:
    return f"results/{study}/{name}"


def cells(study: str, exhibit: str) -> str:
    return result(study, f"cells/{exhibit}.csv")


def figure(study: str, exhibit: str, kind: str) -> str:
    return f"reports/figures/{study}/{exhibit}.{kind}"


def table(study: str, exhibit: str, kind: str) -> str:
    return f"reports/tables/{study}/{exhibit}.{kind}"
