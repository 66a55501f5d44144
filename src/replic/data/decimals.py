"""Numbers written with a decimal comma or with thousands separators."""

import pandas as pd

from replic.core.errors import Notices, listing, require_choice

_OTHER_MARK = {".": ",", ",": "."}


def with_plain_numbers(text: pd.DataFrame, decimal: str | None, notices: Notices) -> pd.DataFrame:
    """Rewrites numbers with a decimal point and no grouping, if the file shows which mark it uses.

    1,234 could be either, so a column is read only when its file has a value that settles it, and none against.
    """
    if decimal is not None:
        require_choice("decimal mark", decimal, _OTHER_MARK)
        return _plain(text, [name for name in text if _all_numbers(text[name], decimal)], decimal)
    if not any(text[name].str.contains(",", regex=False).any() for name in text):
        return text
    fits = {mark: [name for name in text if _all_numbers(text[name], mark)] for mark in _OTHER_MARK}
    proved = [mark for mark, other in _OTHER_MARK.items() if set(fits[mark]) - set(fits[other])]
    if len(proved) != 1:
        if unclear := [name for name in text if name in fits[","] + fits["."] and _has(text[name], ",")]:
            notices.add(
                f"cannot tell whether the comma in {listing(map(repr, unclear))} marks decimals or thousands, so the "
                "values stay text; say which with --decimal , or --decimal ."
            )
        return text
    (mark,) = proved
    if names := [name for name in fits[mark] if _has(text[name], ",") or _has(text[name], _OTHER_MARK[mark])]:
        notices.add(
            f"read {listing(map(repr, names))} with {mark!r} for decimals and {_OTHER_MARK[mark]!r} for thousands"
        )
    return _plain(text, names, mark)


def _plain(text: pd.DataFrame, names: list[str], mark: str) -> pd.DataFrame:
    plain = str.maketrans({mark: ".", _OTHER_MARK[mark]: None})
    return text.assign(**{name: text[name].str.translate(plain) for name in names})


def _has(column: pd.Series, mark: str) -> bool:
    return bool(column.str.contains(mark, regex=False).any())


def _all_numbers(column: pd.Series, mark: str) -> bool:
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:[{_OTHER_MARK[mark]}]\d{{3}})+)"
    return bool(column.dropna().str.fullmatch(rf"[-+]?{whole}(?:[{mark}]\d+)?(?:[eE][-+]?\d+)?").all())
