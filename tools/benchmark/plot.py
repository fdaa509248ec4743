"""A bar for each peer's time over ours, on a logarithmic axis, as SVG."""

import math
from html import escape

from bench import OURS, Race, in_words

LABELS, BARS, ROW, MARGIN = 430, 340, 18, 56
STYLE = (
    "text{font:12px sans-serif;fill:#222}line{stroke:#bbb}.page{fill:#fff}"
    ".win{fill:#2f7dd1}.loss{fill:#d1622f}"
    "@media(prefers-color-scheme:dark){text{fill:#ddd}line{stroke:#555}.page{fill:#16181d}}"
)


def speedup_plot(races: list[Race]) -> str:
    fewest = min(race.threads for race in races)
    bars = [
        (f"{race.problem}: {name}", race.speedup(name))
        for race in races
        for name, entry in race.entries.items()
        if name != OURS and entry.runs and race.threads == fewest
    ]
    exponents = [0.0, 1.0, *(math.log10(ratio) for _, ratio in bars)]
    low, high = math.floor(min(exponents)), math.ceil(max(exponents))

    def place(ratio: float) -> float:
        return LABELS + BARS * (math.log10(ratio) - low) / (high - low)

    width, bottom = LABELS + BARS + MARGIN, 30 + ROW * len(bars)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 26}" role="img">',
        f'<style>{STYLE}</style><rect class="page" width="100%" height="100%"/>',
        f'<text x="{LABELS}" y="18">The peer\'s time over ours, on {in_words(fewest)}</text>',
    ]
    for exponent in range(low, high + 1):
        x = place(10.0**exponent)
        parts.append(f'<line x1="{x:.0f}" x2="{x:.0f}" y1="26" y2="{bottom}"/>')
        parts.append(f'<text x="{x:.0f}" y="{bottom + 16}" text-anchor="middle">{10.0**exponent:g}×</text>')
    for index, (label, ratio) in enumerate(bars):
        y = 30 + ROW * index
        left, right = sorted((place(1), place(ratio)))
        kind = "win" if ratio >= 1 else "loss"
        parts += [
            f'<text x="{LABELS - 8}" y="{y + 11}" text-anchor="end">{escape(label)}</text>',
            f'<rect class="{kind}" x="{left:.0f}" y="{y}" width="{right - left:.0f}" height="{ROW - 5}"/>',
            f'<text x="{right + 5:.0f}" y="{y + 11}">{ratio:.{1 if ratio < 10 else 0}f}×</text>',
        ]
    return "\n".join([*parts, "</svg>\n"])
