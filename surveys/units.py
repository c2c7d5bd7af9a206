"""Units that a header states, such as `Length_cm` or `weight (kg)`."""

import functools
import re
import unicodedata

_SPELLINGS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters metros",
    "in": "in inch inches",
    "ft": "ft feet",
    "fathoms": "fm fathom fathoms",
    "km": "km kilometre kilometres kilometer kilometers",
    "nmi": "nmi nm nmile nmiles",
    "mg": "mg",
    "g": "g gr gram grams gramme grammes gramos",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "lb": "lb lbs pounds",
    "t": "tonne tonnes",
    "s": "sec secs seconds",
    "min": "min mins minute minutes minutter minuter minutos",
    "h": "h hr hrs hour hours timer timmar heures horas",
    "days": "d day days dph dager dagar dage jours dias",
    "weeks": "week weeks wk wks uker semaines semanas",
    "months": "month months mo mos mon mons mth mths mnth mnths mnd maneder mois meses",
    "years": "y yr yrs year years ar aar ans annees anos",
    "ha": "ha hectare hectares",
    "km²": "km2 sqkm",
    "nmi²": "nmi2 nm2 sqnm sqnmi",
    "m²": "m2",
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
_SIZES: tuple[dict[str, float], ...] = (
    {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1, "in": 0.0254, "ft": 0.3048, "km": 1000, "nmi": 1852},
    {"mg": 0.001, "g": 1, "kg": 1000, "lb": 453.59237, "t": 1e6},
    {"s": 1, "min": 60, "h": 3600},
    {"days": 1, "weeks": 7, "months": 365.25 / 12, "years": 365.25},
    {"m²": 1, "ha": 1e4, "km²": 1e6, "nmi²": 1852**2},
)
# A header with nothing between its name and its unit, such as LENGTHMM.
_RUN_TOGETHER = re.compile(
    r".*(?:length|len|lngt|lengde|size)([cm]m)|[tfsc]?l([cm]m)|.*(?:weight|wg?t)(k?g)"
    r"|age(?:in)?(days?|weeks?|wks?|months?|mon|mos?|years?|yrs?)"
)
# These name a date's part or a minimum as readily as a unit.
_AMBIGUOUS = ("min", "year", "yr", "y", "d", "day", "week", "month", "mon", "mnd", "ar", "hour")
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ð": "d", "þ": "th", "ß": "ss", "#": " no ", "°": " "})


@functools.lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """Split a header into plain words in lower case: `TotalLength_mm` gives total, length and mm."""
    spaced = re.sub(r"(?<=[a-zåäöæøé])(?=[A-Z])", " ", header).casefold().translate(_LETTERS)
    plain = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", plain))


def unit_symbol(text: str) -> str | None:
    """The symbol of a unit that stands alone, as in a row of units."""
    words = header_words(text)
    return _SYMBOLS.get(words[0]) if len(words) == 1 else None


def unit_in_header(header: str) -> str | None:
    """The unit's usual symbol (mm, cm, m, g, kg, min, h, km, nmi, ha, years, days…), or None."""
    words = header_words(header)
    if not words or "per" in words or re.search(r"\w/\w", header):
        return None
    if found := _RUN_TOGETHER.fullmatch(words[-1]):
        return _SYMBOLS[next(filter(None, found.groups()))]
    if len(words) < 2:
        return None
    if words[-2:] in (("nautical", "miles"), ("n", "mi"), ("n", "miles")):
        return "nmi"
    if words[0] in ("days", "weeks", "months", "years") and words[1] in ("at", "free", "out", "old", "post"):
        return words[0]
    last, bracketed = words[-1], header.rstrip().endswith((")", "]"))
    # Depth_min is a minimum and Survey_year a year; only a span of time is in minutes or years.
    if last in _AMBIGUOUS and not bracketed:
        span = r"dur|tow|haul|effort|soak|time|tid|varighet|age$|alder|edad|large|liberty|^dt$"
        if not any(re.search(span, word) for word in words[:-1]):
            return None
    # The unit may also come before a last word, as in length_mm_total.
    return _SYMBOLS.get(last) or next((word for word in words[:-1] if word in ("mm", "cm", "kg")), None)


def conversion(unit: str | None, to: str | None) -> float | None:
    """The factor from one unit to another, or None if they are not of one kind."""
    return next((sizes[unit] / sizes[to] for sizes in _SIZES if unit in sizes and to in sizes), None)
