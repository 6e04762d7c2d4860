"""Draws docs/performance.svg from the tables in docs/performance.md."""

import math
from html import escape
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"

# The table, the peer's column, and the label of each bar.
BARS = [
    ("ordinary bincode", "bincode 1.3.3", "ordinary data, beside bincode 1.3.3"),
    ("bincode", "bincode 1.3.3", "bincode, beside bincode 1.3.3"),
    ("bincode", "bincode 2.0.1", "bincode, beside bincode 2.0.1"),
    ("bincode", "wincode", "bincode, beside wincode"),
    ("varint bincode", "postcard", "varint bincode, beside postcard"),
    ("varint bincode", "serde-zap", "varint bincode, beside serde-zap"),
    ("varint", "integer-encoding", "varints, beside integer-encoding"),
    ("mysql GTID event", "mysql_common", "GTID event, beside mysql_common"),
    ("hazelcast", "Java", "Hazelcast, beside Java"),
    ("orientdb", "Java", "OrientDB, beside Java"),
    ("fory", "by name", "Fory, beside the fory crate"),
]

WIDTH, LEFT, ROW, TOP = 760, 300, 26, 44
TICKS = [0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 64]


def ratios(markdown: str, table: str, peer: str) -> list[float]:
    """The cells of one column; the last is the geometric mean."""
    block = next(b for b in markdown.split("\n\n") if b.startswith(f"| {table} |"))
    header, _, *rows = (
        [cell.strip() for cell in line.split("|")] for line in block.splitlines()
    )
    column = header.index(peer)
    return [float(row[column]) for row in rows if row[column]]


def x_of(ratio: float) -> float:
    span = math.log2(TICKS[-1] / TICKS[0])
    share = math.log2(ratio / TICKS[0]) / span
    return round(LEFT + (WIDTH - LEFT - 30) * min(max(share, -0.02), 1.03), 1)


def text(x: float, y: float, anchor: str, words: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'


def draw(markdown: str) -> str:
    bottom = TOP + ROW * len(BARS)
    size = f'width="{WIDTH}" height="{bottom + 30}"'
    font = 'font-family="sans-serif" font-size="13"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>',
        '<rect width="100%" height="100%" fill="white"/>',
        text(12, 22, "start", "Times faster than the peer. Bar: mean. Dots: rows."),
    ]
    for tick in TICKS:
        x, colour = x_of(tick), "black" if tick == 1 else "#ddd"
        parts.append(f'<path d="M{x} {TOP - 6}V{bottom}" stroke="{colour}"/>')
        parts.append(text(x, bottom + 18, "middle", f"{tick:g}"))
    for index, (table, peer, label) in enumerate(BARS):
        *rows, mean = ratios(markdown, table, peer)
        y, colour = TOP + ROW * index + 10, "#7db6e8" if mean >= 1 else "#f0a868"
        parts.append(text(LEFT - 16, y + 4, "end", f"{label}: {mean:.2f}"))
        line = f"M{x_of(1)} {y}H{x_of(mean)}"
        parts.append(f'<path d="{line}" stroke="{colour}" stroke-width="16"/>')
        parts += [f'<circle cx="{x_of(row)}" cy="{y}" r="2.5"/>' for row in rows]
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    tables = (DOCS / "performance.md").read_text(encoding="utf-8")
    (DOCS / "performance.svg").write_text(draw(tables), encoding="utf-8")
