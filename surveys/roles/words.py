"""Reads a header word by word, so that `agecap` or `LENGTH- FL (mm)` needs no pattern of its own."""

import functools
import re

from surveys.units import header_words, unit_symbol


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_NUMBER = _words("number numbers num no nb n")
_RINGS = _words("annuli rings ringer")
_KEYWORDS = {
    "age": _RINGS | _words("age ages alder aldur edad idade leeftijd"),
    "length": _words("length lengths len lngt lgth lng lengde laengde laenge longueur talla tl fl sl"),
    "count": _NUMBER | _words("count counts abundance abund antall antal anzahl aantal effectif"),
    "weight": _words("weight weights wt wgt wght biomass vekt vikt gewicht poids peso"),
    "lon": _words("longitude lon long"),
    "lat": _words("latitude lat"),
    "species": _words("species spp taxon aphia aphiaid"),
}
_RAISED = _words("total tot raised exp expanded catch est estimated")
# Words that leave a measure what it is.
_QUALIFIERS = _RAISED | _words(
    "of the fish animal animals individuals specimens caught cap capt capture final obs observed measured "
    "fork standard body wet whole bc back calc calculated backcalc read assigned oto dec decimal frac "
    "start shoot shooting begin beg deg degrees dd class group bin value stk st pcs pieces"
)
_LINKS = _words("in at per by")
# What a measure may be taken in, or at.
_SETTINGS = _words("haul tow set length len age")
# Words that make it another thing's measure, or no measure at all.
_VETOES = _words(
    "id code key type method unit units source flag quality comment error sd se cv var min max mean avg "
    "average median range diff maturity mat stage gonad liver stomach gutted prey otolith scale radius "
    "wire warp net mesh gear vessel ship boat door sweep tow haul set station cruise trip transect line "
    "sample subsample sub sampled fraction reader readers release rel recapture recap end stop male males "
    "female females species day log ln percent pct stratum strata bridle bridles cable rope hook hooks"
)
# Words that leave a column of species what it is.
_NAMING = _words(
    "id code key name no nr number common scientific latin valid accepted catch fish category of"
)
_EFFORT_UNITS = ("h", "min", "km", "nmi", "ha", "km²", "m²")
_KNOWN = _QUALIFIERS | _LINKS | _VETOES | frozenset().union(*_KEYWORDS.values())


@functools.lru_cache(maxsize=4096)
def _pieces(word: str) -> tuple[str, ...]:
    """Split a word such as `agecap` into known ones. One that does not split wholly, like `agency`, stays."""
    if word not in _KNOWN and len(word) < 30:
        for cut in range(len(word) - 2, 1, -1):
            if word[:cut] in _KNOWN:
                rest = _pieces(word[cut:])
                if all(piece in _KNOWN or unit_symbol(piece) for piece in rest) and rest[-1] not in _LINKS:
                    return (word[:cut], *rest)
    return (word,)


def _split(header: str) -> list[str]:
    return [piece for word in header_words(header) for piece in _pieces(word)]


def other_words(header: str, role: str) -> frozenset[str] | None:
    """A header's words besides its unit and the one for this role. None if it has none, or is a rate."""
    words = frozenset(_split(header))
    if (
        words.isdisjoint(_KEYWORDS[role])
        or is_rate(header)
        or not words.isdisjoint(("mean", "avg", "average"))
    ):
        return None
    return frozenset(word for word in words - _KEYWORDS[role] - {"of", "in"} if not unit_symbol(word))


def unknown_words(header: str, role: str) -> int | None:
    """How many of a header's words are left unexplained if it names this role. None if it does not."""
    keywords = _KEYWORDS.get(role, frozenset())
    # A number marks one of a series, such as anu1 to anu9, or one of two columns with the same name.
    if not keywords or re.search(r"\d\)?$", header):
        return None
    words = _split(header)
    if role == "species":
        # The number of species is no name of one.
        named = not keywords.isdisjoint(words) and words[0] not in _NUMBER
        return 0 if named and (keywords | _NAMING).issuperset(words) else None
    if role == "age" and not _RINGS.isdisjoint(words):
        words = [word for word in words if word not in _KEYWORDS["count"] | {"otolith", "scale", "winter"}]
    link = next((at for at, word in enumerate(words) if at and word in _LINKS), len(words))
    head, tail = words[:link], [word for word in words[link:] if word not in _SETTINGS | _LINKS]
    if keywords.isdisjoint(head):
        return None
    if role == "count":
        first = next(at for at, word in enumerate(head) if word in keywords)
        # A fish number is a name, and a number of fish a count.
        if head[first] in _NUMBER and not _RAISED.issuperset(head[:first]):
            return None
        head = [word for word in head if word not in _KEYWORDS["length"]]
        if "length" in words[link:]:
            tail = []  # Whatever else divides a length class, this counts its animals.
    if role == "weight" and not {"individual", "ind"}.isdisjoint(words):
        return None
    others = [word for word in head + tail if word not in keywords | _QUALIFIERS and not unit_symbol(word)]
    return None if not _KNOWN.isdisjoint(others) else len(others)


def is_rate(header: str) -> bool:
    """Whether a header says that its catch is divided by an effort: `CPUE`, `n_per_hour`, `No./km2`."""
    words = header_words(header)
    if re.search(r"cpue|npue|densit", "".join(words)):
        return True
    efforts = [word for word in words[1:] if unit_symbol(re.sub(r"^\d+|^sq", "", word)) in _EFFORT_UNITS]
    return bool(efforts) or bool(
        re.search(r"(?:km|nmi?|perm)2$|per(?:effort|area|h|hour|min)$", "".join(words))
    )
