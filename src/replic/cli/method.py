"""Turns an estimation method into a command: one way to read the file, and to print and save the result."""

import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from replic.cli import options
from replic.core.errors import InputError, Notices

Method = Callable[..., tuple[Any, Any]]
"""From ``data`` and its own options to the result, and the table to print."""


def _shared(
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    dates: options.Dates = None,
    missing: options.Missing = None,
    codes: options.Codes = False,
    figure: Annotated[Path | None, typer.Option(help="Save the result's figure, as .pdf or .png.")] = None,
    latex: Annotated[Path | None, typer.Option(help="Save the table as LaTeX.")] = None,
    output: options.Output = options.Format.table,
) -> None:
    """The options that every method has."""


def command(method: Method) -> Callable[..., None]:
    def run(file: Path, figure: Path | None, latex: Path | None, output: options.Format, **given: Any) -> None:
        from replic.data.readers import read_data

        if figure and figure.suffix not in (".pdf", ".png"):
            raise InputError(f"--figure must end in .pdf or .png, not {figure.name!r}")
        if file.resolve() in {path.resolve() for path in (figure, latex) if path}:
            raise InputError(f"an output would overwrite the data file {file}")
        reading = {name: given.pop(name) for name in ("sheet", "encoding", "decimal", "dates", "codes")}
        data = read_data(file, missing=given.pop("missing") or (), **reading)
        result, table = method(_as_spelt(data, given), **given)
        options.show(result, output, table)
        _save(result, table, figure, latex)

    file = inspect.Parameter("file", inspect.Parameter.KEYWORD_ONLY, annotation=options.File)
    own = [*list(inspect.signature(method).parameters.values())[1:], *inspect.signature(_shared).parameters.values()]
    parameters = [file, *(each.replace(kind=each.KEYWORD_ONLY) for each in own)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__, run.__doc__ = {each.name: each.annotation for each in parameters}, method.__doc__
    return run


def _as_spelt(data: Any, given: dict[str, Any]) -> Any:
    """Renames a column that the options name in another letter case, if no other column could be meant."""
    texts = [
        text
        for value in given.values()
        for text in (value if isinstance(value, list) else [value])
        if isinstance(text, str)
    ]
    words = {word.strip("`") for text in texts for word in (text, *re.findall(r"`[^`]*`|\w+\b(?!\s*\()", text))}
    renamed = {}
    for word in sorted(words - set(data)):
        alike = [name for name in data if str(name).casefold() == word.casefold()]
        if len(alike) == 1 and alike[0] not in words:
            renamed[alike[0]] = word
    if renamed:
        Notices().add("read the column " + ", ".join(f"{old!r} as {new!r}" for old, new in renamed.items()))
    return data.rename(columns=renamed)


def _save(result: Any, table: Any, figure: Path | None, latex: Path | None) -> None:
    from replic.data.storage import write_atomically

    if figure:
        from replic.display.theme import render

        write_atomically(figure, render(result.plot(), figure.suffix[1:]))
    if latex:
        from replic.report.latex import to_latex
        from replic.report.results import table_of

        title, *facts = result._heading()
        write_atomically(latex, to_latex(table_of(table, title, ". ".join(facts) + ".")).encode())
