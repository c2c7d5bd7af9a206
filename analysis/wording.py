"""Numbers and labels as they appear in sentences."""

import math
import re
from collections.abc import Iterable
from itertools import takewhile

MISSING = "–"
_NUMBER_IN_LABEL = re.compile(r"((?:^-)?[0-9]+(?:\.[0-9]+)?)")


def number(value: float | None, digits: int = 3) -> str:
    """Round to significant digits, but never into the whole part."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    if not -5 < magnitude < 9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def interval(low: float, high: float, digits: int = 3) -> str:
    """Word two limits: `1.20 to 3.45`."""
    return f"{number(low, digits)} to {number(high, digits)}"


def yearly_change(percent: float, low: float, high: float) -> str:
    """Word a trend in per cent a year, with its 95% limits: `fell by 1.2% a year (95% interval …)`."""

    def signed(value: float) -> str:
        return f"{'+' if value > 0 else '−'}{number(abs(value), 2)}%"

    limits = f"95% interval {signed(low)} to {signed(high)}"
    if low <= 0 <= high:
        return f"shows no clear trend ({signed(percent)} a year; {limits})"
    return f"{'rose' if percent > 0 else 'fell'} by {number(abs(percent), 2)}% a year ({limits})"


def p_value(p: float | None) -> str:
    """Round a p-value: `0.032`, `< 0.001` or `≤ 0.005`.

    A small p of exactly 1/n may be the least that a simulation can give, so it is only a bound.
    """
    if p is None or math.isnan(p):
        return MISSING
    if p < 0.001:
        return "< 0.001"
    if p <= 0.01 and abs(1 / p - (sets := round(1 / p))) < 1e-9:
        return f"≤ {math.ceil(1000 / sets) / 1000:.3f}"
    return f"{p:.3f}"


def p_statement(p: float, symbol: str = "p") -> str:
    """State a p-value: `p = 0.032` or `p < 0.001`."""
    text = p_value(p)
    return f"{symbol} {text}" if text[0] in "<≤" else f"{symbol} = {text}"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Word a count with its noun: `1 haul` or `1,200 hauls`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(names: Iterable[object], most: int = 5) -> str:
    """Join names as `a, b and c`, or `a, b and 7 more`."""
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def natural_key(label: str) -> tuple[float | str, ...]:
    """Sorts `2` before `10`, `-5` before `-1`, and `site 2` before `Site 10`."""
    # Flat, since a survey's hauls sort several times as slowly by nested keys. Each part has its kind first.
    key: list[float | str] = []
    for place, part in enumerate(_NUMBER_IN_LABEL.split(label.casefold())):
        if part:
            key += (0, float(part)) if place % 2 else (1, part)
    return (*key, -1, label)


def shortened(text: str, longest: int) -> str:
    """Cut the middle out of a long text, since labels tend to differ at their ends."""
    if len(text) <= longest:
        return text
    tail = longest * 2 // 5
    return f"{text[: longest - tail - 1].rstrip()}…{text[-tail:].lstrip()}"


def short_labels(labels: Iterable[str], longest: int) -> dict[str, str]:
    """Shorten each label, and keep distinct ones distinct."""
    short = {label: shortened(label, longest) for label in labels}
    twins: dict[str, list[str]] = {}
    for label, text in short.items():
        twins.setdefault(text, []).append(label)
    for alike in (each for each in twins.values() if len(each) > 1):
        start, end = _shared_length(alike), _shared_length([label[::-1] for label in alike])
        for label in alike:
            own = label[start : max(start, len(label) - end)]
            short[label] = "…" * bool(start) + shortened(own, longest - 2) + "…" * bool(end)
    if len(set(short.values())) == len(short):
        return short
    return {label: f"{text} [{place}]" for place, (label, text) in enumerate(short.items(), start=1)}


def _shared_length(texts: list[str]) -> int:
    """How many characters at the start the texts share, in whole words where they have any."""
    same = len(list(takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))))
    return max(texts[0].rfind(" ", 0, same) + 1, same - 10)
