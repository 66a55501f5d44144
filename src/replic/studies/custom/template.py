"""A commented study file to start from."""

import json

import pandas as pd

from replic.core.errors import InputError


def _text(value: object) -> str:
    """In quotes, with line breaks escaped, so that a column's name cannot end a comment or a value."""
    return json.dumps(str(value), ensure_ascii=not str(value).isprintable())


def starting_file(data: pd.DataFrame, file: str, reading: dict[str, object]) -> str:
    distinct = data.nunique()
    numbers = [name for name in data.select_dtypes("number") if distinct[name] > 2]
    groups = [name for name in data if distinct[name] == 2] + numbers[:-1]
    if not numbers or not groups:
        raise InputError("a study needs a numeric outcome and a second column that varies")
    outcome, term = numbers[-1], f"`{numbers[-1]}`" if not numbers[-1].isidentifier() else numbers[-1]
    columns = "\n".join(
        f"#   {_text(name)}: {'number' if pd.api.types.is_numeric_dtype(data[name]) else 'text'}, "
        f"{distinct[name]:,} values, {data[name].isna().sum():,} missing"
        for name in data
    )
    options = "".join(f"\n  {name}: {json.dumps(value)}" for name, value in reading.items() if value)
    return f"""# Build this study with: replic run THIS_FILE
version: 1
title: "My study"
paper: "" # the paper whose numbers you check, if any
question: ""

data:
  file: {_text(file)} # relative to this file{options}
  redistribute: false # true lets `replic package` include the file
# Its {len(data):,} rows have these columns:
{columns}

# Cleaning, in order. The report counts the rows that each `keep` drops.
steps:
  []
  # Replace the [] above with steps such as:
  # - keep: {_text(f"{term} > 0")}
  # - derive: {{ log_outcome: {_text(f"log({term})")} }}

# A table and a figure each. `method` is a function of replic, and `options` are its arguments.
estimates:
  main:
    title: "A first comparison"
    method: experiment # or matching, instrumental_variables, staggered_qtt, fit_gamlss, ...
    options:
      outcome: {_text(outcome)} # a guess: change it
      treatment: {_text(groups[0])} # a guess: change it
      covariates: "" # such as "age + C(region)"
      draws: 0 # bootstrap draws
    # Published numbers, in quotes and as printed, by the row and column of the table:
    # published:
    #   - {{ row: effect, value: "0.132" }}
    #   - {{ row: effect, column: Std. error, value: "0.055" }}
"""
