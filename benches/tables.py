"""Prints the benchmark's tables."""

from collections.abc import Mapping, Sequence


def table(title: str, rows: Sequence[Mapping[str, str]]) -> None:
    """Each row maps headings to cells. The fullest row sets the columns."""
    header = max((list(row) for row in rows), key=len)
    cells = ([row.get(heading, "") for heading in header] for row in rows)
    lines = [f"| {' | '.join(line)} |" for line in (header, ["---"] * len(header), *cells)]
    print(f"## {title}", "", *lines, "", sep="\n", flush=True)
