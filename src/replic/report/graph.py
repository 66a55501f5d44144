"""The graph of the rules behind a study's exhibits, drawn as SVG in columns from the raw files on."""

from collections.abc import Mapping
from html import escape
from itertools import pairwise
from pathlib import PurePosixPath
from statistics import fmean

from replic.audit.chain import chain
from replic.audit.records import Record

_Slot = tuple[int, str]
"""A column, and a node that stands in it or whose edges pass through it."""
_ROW, _BOX, _GAP, _LETTER = 26, 19, 52, 6.7
_RAW, _RULE, _EXHIBIT = "#fff0cc", "#e3f0f9", "#e6f5ef"


def rule_graph(exhibits: Mapping[str, str], records: Mapping[str, Record]) -> str:
    """``exhibits`` gives an output of each exhibit, by its name."""
    final = {records[output].rule: name for name, output in exhibits.items() if output in records}
    parents: dict[str, list[str]] = {}
    boxes: dict[str, tuple[str, str]] = {}
    for link in chain(exhibits.values(), records):
        for name in link.raw:
            parents[name], boxes[name] = [], (PurePosixPath(name.rpartition(":")[2]).name, _RAW)
        made = (records[name].rule for job in link.jobs for name in job.inputs if name in records)
        parents[link.rule] = list(dict.fromkeys([*link.raw, *made]))
        label = link.rule + (f" ×{len(link.jobs)}" if len(link.jobs) > 1 else "")
        boxes[link.rule] = (final[link.rule], _EXHIBIT) if link.rule in final else (label, _RULE)
    if not boxes:
        return ""
    column = _columns(parents, list(final))
    edges = dict.fromkeys(
        edge
        for node, sources in parents.items()
        for source in sources
        for edge in pairwise([*((k, source) for k in range(column[source], column[node])), (column[node], node)])
    )
    placed = {(column[node], node): box for node, box in boxes.items()}
    return _svg(placed, list(edges), _rows(list(placed), list(edges)))


def _columns(parents: dict[str, list[str]], final: list[str]) -> dict[str, int]:
    """Each node stands as far right as the nodes that read it allow."""

    def height(node: str) -> int:
        readers = [other for other in parents if node in parents[other] and node not in final]
        return max((1 + height(reader) for reader in readers), default=0)

    heights = {node: height(node) for node in parents}
    return {node: max(heights.values()) - each for node, each in heights.items()}


def _rows(nodes: list[_Slot], edges: list[tuple[_Slot, _Slot]]) -> dict[_Slot, float]:
    """Sorts each column by where its neighbours stand, which untangles most edges. Positions are from 0 to 1."""
    slots = list(dict.fromkeys([*nodes, *(slot for edge in edges for slot in edge)]))
    columns = [[slot for slot in slots if slot[0] == k] for k in range(max(slots)[0] + 1)]
    position = {slot: (k + 0.5) / len(column) for column in columns for k, slot in enumerate(column)}
    for _ in range(4):
        for order, pairs in ((columns[::-1], edges), (columns, [(b, a) for a, b in edges])):
            for column in order:
                column.sort(key=lambda slot: fmean([position[b] for a, b in pairs if a == slot] or [position[slot]]))
                position |= {slot: (k + 0.5) / len(column) for k, slot in enumerate(column)}
    return position


def _svg(boxes: dict[_Slot, tuple[str, str]], edges: list[tuple[_Slot, _Slot]], rows: dict[_Slot, float]) -> str:
    columns = range(max(rows)[0] + 1)
    widths = [12 + _LETTER * max(len(text) for (at, _), (text, _) in boxes.items() if at == k) for k in columns]
    left = [1 + sum(widths[:k]) + _GAP * k for k in columns]
    width, height = left[-1] + widths[-1] + 1, _ROW * max(sum(at == k for at, _ in rows) for k in columns)
    lines, shapes = [], []
    for source, target in edges:
        start, end = left[source[0]] + widths[source[0]], left[target[0]]
        y, to, middle = rows[source] * height, rows[target] * height, (start + end) / 2
        lines.append(
            f"M{left[source[0]]:.0f} {y:.0f}H{start:.0f}C{middle:.0f} {y:.0f} {middle:.0f} {to:.0f} {end:.0f} {to:.0f}"
        )
    for slot, (text, fill) in boxes.items():
        x, y = left[slot[0]], rows[slot] * height
        shapes.append(
            f'<rect x="{x:.0f}" y="{y - _BOX / 2:.1f}" width="{widths[slot[0]]:.0f}" height="{_BOX}" rx="3" '
            f'fill="{fill}" stroke="#aab2ba"/><text x="{x + 6:.0f}" y="{y + 4:.0f}">{escape(text)}</text>'
        )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" viewBox="0 0 {width:.0f} {height}" role="img" '
        f'aria-label="Rule graph" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="11">'
        f'<path d="{"".join(lines)}" fill="none" stroke="#7d8791"/>{"".join(shapes)}</svg>'
    )
