"""The headers by which each role goes, best first.

A pattern must match a whole header in lower case, without accents, separators or its unit. English comes
with Norwegian, Swedish, Danish, Icelandic, German, Dutch, French, Spanish and Portuguese. A header that
matches none may still be understood word by word, and then ranks last.
"""

import functools
import re

from surveys.roles.words import is_rate, unknown_words
from surveys.units import header_words, unit_in_header, unit_symbol

_TOTAL = "(?:tot|total|totalt|totale|raised)"
_NUMBER = "(?:no|n|nb|num|number|numbers|count|counts)"
_MASS = "(?:weight|wt|wgt|wght|mass|biomass|vekt|vikt|vaegt|thyngd|gewicht|poids|peso|biomasse|biomasa)"
_ANIMALS = "(?:fish|animals|individuals|ind|specimens|caught)"
_START = "(?:start|shooting|shoot|shot|set|begin|beg|s|haul|tow|mid|decimal|dec|dd)"
_DEGREES = "(?:dd|deg|degrees|dec|decdeg|decimal|decimaldegrees|start|shoot|begin|mid|wgs84|1)"
_ID = "(?:id|no|nr|num|number|nummer|code|name|key)"
_TOW = "(?:haul|tow|trawl|set)"
_LENGTH = "(?:length|len|lngt|lgth|lengde|langd|laengde|lengd|lange|laenge|lengte|longueur|taille|talla)"
_LONGITUDE = "(?:longitude|lon|long|lng)"
_MARKED = "(?:release|released|rel|mark|marking|marked|tag|tagging|tagged|initial)"
_RECAPTURED = "(?:recapture|recaptured|recap|rec|recovery|final)"
_SEX = (
    "(?:species|fish|individual|catch)?(?:sex|gender|kjonn|kon|kyn|geschlecht|geslacht|sexe|sexo)(?:code|id)?"
)
_WHEN = "(?:date|datetime|time|day|doy|year|t)"
_RATE = re.compile(r"(?i)(?:\bper\b|/)(?! ?(?:haul|tow|set|sample))")

PATTERNS: dict[str, tuple[str, ...]] = {
    "count": (
        f"{_TOTAL}(?:catch)?{_NUMBER}|{_NUMBER}{_TOTAL}|{_TOTAL}?catch{_NUMBER}",
        f"counts?|abundance|individualcount|{_NUMBER}(?:of)?{_ANIMALS}|{_ANIMALS}count|individuals"
        f"|{_NUMBER}atlength|(?:fangst|{_TOTAL})?antall?|fjoldi|anzahl|aantal|effectifs?|abondance|abundancia"
        "|(?:nombre|nb|numero|n|no)(?:de|d)?(?:individus|individuos|ejemplares|poissons)|cantidad|conteo",
        "numbers?|n|num|nombre|numero|nb|quantity|qty",
        f"{_TOTAL}?catch|caught|fangst|captures?|capturas?",
    ),
    "weight": (
        f"{_TOTAL}(?:catch|wet)?{_MASS}|{_MASS}{_TOTAL}|(?:catch|fangst|fang){_MASS}",
        f"(?:wet|sample)?{_MASS}|weights",
        "w|kg",
    ),
    "species": (
        "(?:species)?common(?:name)?|comm|comname|englishname|vernacularname|norsknavn|nomcommun|nombrecomun"
        "|genusandspecies",
        "species(?:name)?|spname|sppname|art|arter|artsnavn|artnamn|fiskeart|tegund|soort|especes?|especies?",
        "(?:scientific|sci|latin|accepted|valid)name(?:worms)?|taxon(?:name)?|nomscientifique|nombrecientifico",
        f"(?:species|spec|spp|sp|art|taxon){_ID}?|svspp|(?:valid)?aphia(?:id)?|artskode",
    ),
    "region": (f"(?:region|omrade|zona|zone|area|gebiet){_ID}?",),
    "period": ("period|periode|periodo|phase|fase|beforeafter|beforeorafter|ba|prepost|timeperiod",),
    "treatment": ("treatment|treat|trt|behandling|behandlung|traitement|tratamiento|passes|controlimpact",),
    "taxon": ("taxonomicclass|taxonclass|taxonomicgroup|class|klasse|classe|clase", "phylum"),
    "sample": (f"(?:sample|prove|prov|echantillon|muestra|grab|dredge){_ID}?",),
    "plot": (f"(?:plot|rute|parcelle|parcela){_ID}?",),
    "date": (
        f"(?:{_START}|sample|sampling|station|event|local|utc|gmt)?(?:datetime|dateandtime|timestamp|datotid"
        "|dateheure|fechahora|fechayhora)(?:start|utc|gmt|local|iso)*",
        f"(?:{_START}|sample|sampling|station|event|catch|capture|survey|local|utc|gmt)?"
        "(?:date|dato|datum|dagsetning|fecha|data)(?:start|shot|utc|gmt|local|iso|ymd|ddmmyyyy|yyyymmdd)*",
        f"{_START}?(?:time|tid|tidspunkt)(?:utc|gmt|local)?|day|when",
    ),
    "time": (
        f"(?:{_START}|event|local|solar|utc|gmt)?(?:time|timeofday|tid|tidspunkt|klokkeslett|klokke|klockslag|kl|timi|zeit|uhrzeit|tijd|heure|hora)(?:start|shot|debut|inicio|utc|gmt|local|hhmm|1)*",
        "hour|hours|hhmm",
    ),
    "year": (
        "surveyyear|cruiseyear",
        "year|yr|yyyy|ar|aar|jahr|jaar|annee|an|ano|anio|startyear",
    ),
    "month": ("month|mon|mo|mm|maned|manad|mnd|manudur|monat|maand|mois|mes",),
    "day": ("day|dd|dayofmonth|dag|dagur|tag|jour|dia",),
    "season": ("season|sesong|sasong|saeson|arstid|saison|temporada", "quarter|kvartal|trimestre"),
    "lon": (
        f"{_START}*{_LONGITUDE}(?:{_DEGREES}|e|east|w|west)*|decdegbeglon|lengdegrad|laengdegrad|langengrad",
        "longitud(?:decimal|inicio)?",
    ),
    "lat": (
        f"{_START}*(?:latitude|lat|latitud)(?:{_DEGREES}|n|north|south)*|decdegbeglat|breddegrad|breitengrad",
    ),
    "effort": (
        "(?:fishing|tow)?effort|innsats|indsats|anstrangning|aufwand|esfuerzo|esforco",
        f"(?:{_TOW}|towed|towing)?(?:distance|dist|distanse|distans|distancia)(?:towed|fished)?|towlength",
        "areaswept|sweptarea",
        f"(?:{_TOW}|towing)?(?:duration|dur)|tow(?:ing)?time|(?:hours|minutes)(?:towed|fished)|soaktime"
        "|tauetid|varighet|varighed|dauer|duree|duracion",
    ),
    # The doors spread several times as wide as the net, so only the user can choose theirs.
    "width": ("(?:net|trawl|swept|wing)(?:width|spread)|widthswept|wingopening",),
    "depth": (
        f"(?:bottom|mean|avg|water|{_START})?depth(?:start|mean)?|(?:bunn)?dyp|dybde|djup|dypi|tiefe|diepte"
        "|profondeur|profundidad|profundidade",
    ),
    "haul": (
        f"(?:{_TOW}|hal|trekk|drag|hol|trait|lance|lanco){_ID}?|serial(?:no|number)|serienr|eventid",
        f"(?:station|stn|stasjon|stod|estacion){_ID}?|stno",
        f"sample{_ID}?",
        "sourceline",
    ),
    "individual": (
        f"(?:fish|fisk|animal|individual|individ|indiv|ind|specimen|otolith|tag|poisson|pez){_ID}?",
        "id|uid|uniqueid",
    ),
    "trip": (
        f"(?:mission|cruise|trip|survey|tokt|togt|campagne|campana){_ID}?",
        "year|yr|ar|aar|annee|ano",
        f"(?:vessel|ship|platform|fartoy|navire|buque){_ID}?",
        f"(?:station|stn|stasjon|estacion|stratum|strat|season|quarter){_ID}?",
    ),
    "vessel": (
        f"(?:vessel|ship|boat|platform|fartoy|fartyg|skib|skip|schiff|navire|buque|barco|navio){_ID}?",
    ),
    "stratum": (f"(?:stratum|strat|strata|strate|estrato){_ID}?",),
    "stratum_area": (
        "(?:stratum|strat|strata)(?:area|size)(?:km2|nm2|nmi2|sqkm|sqnm)?|area(?:km2|nm2|nmi2|sqkm|sqnm)",
        "area",
    ),
    "length": (
        f"(?:total|tot|fish|body)?{_LENGTH}(?:total|totale)?|tl|lt|comprimento|longitudtotal",
        f"(?:fork|standard|shell|carapace|mantle|mean){_LENGTH}|fl|sl|cl|ml|shellheight|carapacewidth"
        f"|{_LENGTH}(?:group|class|bin|gruppe|klasse|klass|grp)|classedetaille|clasedetalla|sizeclass",
        "size|l|longitud|height|diameter",
    ),
    "age": (
        "age|ages|alder|aldur|alter|leeftijd|edad|idade",
        "(?:oto|otolith|scale|final|fish|est|estimated|decimal|fractional|consensus|read)age",
    ),
    "site": (
        f"(?:site|sites|lokalitet|lokal|sitio|standort){_ID}?",
        f"(?:location|locality|loc|reef|lake|river|stream|bay|fjord|population|pop|stock|band|latitudeband|region|area|zone|zona|sted|omrade|vann|innsjo|sjo|elv|lieu|lac|localidad|lugar|lago|rio){_ID}?",
        f"(?:station|stasjon|estacion|group|gruppe|groupe|grupo){_ID}?",
        _SEX,
    ),
    "sex": (_SEX,),
    "genus": ("genus|genre|genero|gattung|slekt",),
    "frequency": (f"freq|frequency|frekvens|frecuencia|{_NUMBER}(?:aged|atage)",),
    "released_on": (f"{_MARKED}{_WHEN}|{_WHEN}(?:at|of)?(?:{_MARKED}|1)",),
    "recaptured_on": (f"{_RECAPTURED}{_WHEN}|{_WHEN}(?:at|of)?(?:{_RECAPTURED}|2)",),
    "released": (
        f"{_MARKED}(?:{_LENGTH}|size|l|tl|fl)|(?:{_LENGTH}|size|l|tl|fl)(?:at)?(?:{_MARKED}|1)|lm",
        "released?|marked|tagged",
    ),
    "recaptured": (
        f"{_RECAPTURED}(?:{_LENGTH}|size|l|tl|fl)|(?:{_LENGTH}|size|l|tl|fl)(?:at)?(?:{_RECAPTURED}|2)|lr",
        "recaptured?|recap",
    ),
    "at_large": (
        "(?:time|days|months|years)?at(?:large|liberty)|(?:time|days|years)(?:free|out)|dt|deltat|tal",
        "days|months|years|time|interval|elapsed(?:time)?|dal",
    ),
}

# What sizes differ by in any sound survey: place, time, sex, and the animal's own state.
_ORDINARY_ROLES = (
    *("site", "region", "stratum", "haul", "trip", "plot", "depth", "lat", "lon", "period", "treatment"),
    *("date", "time", "month", "season", "individual", "age", "weight", "count"),
)
_ORDINARY_WORDS = re.compile(r"matur|\bmat\b|stage|stadium|gonad|modning|cohort|habitat|size")
# With one of these, as in “trawl type”, a header names a way of working.
_METHOD_WORDS = frozenset({"type", "kind", "method", "basis", "gear", "measure", "measurement", "species"})


def is_ordinary(header: str) -> bool:
    """Whether a header names something that sizes differ by in any sound survey, such as sex or place."""
    words = header_words(header)
    if _ORDINARY_WORDS.search(" ".join(words)):
        return True
    if not _METHOD_WORDS.isdisjoint(words):
        return False
    is_length = rank(header, "length") is not None or unknown_words(header, "length") is not None
    return is_length or any(
        rank(text, role) is not None for text in (header, *words) for role in _ORDINARY_ROLES
    )


@functools.lru_cache(maxsize=32768)
def rank(header: str, role: str) -> int | None:
    """How well a header names a role: 0 is best, and None is not at all."""
    words = header_words(header)
    unit = unit_in_header(header)
    if role == "count" and (unit or _RATE.search(header) or is_rate(header)):
        return None
    if role == "weight" and not {"mean", "average", "avg", "individual", "ind"}.isdisjoint(words):
        return None
    spellings = {"".join(words), "".join(header_words(re.sub(r"\s*[(\[](?!\d+\))[^()]*[)\]]$", "", header)))}
    if unit and len(words) > 1 and (unit == "nmi" or unit_symbol(words[-1]) or words[0] == unit):
        spellings.add("".join(words[: -2 if words[-2] == "in" else -1]))
    if role == "weight" and unit in ("g", "kg", "lb", "t") and words[:-1] in (("catch",), ("fangst",)):
        return 1
    for place, pattern in enumerate(PATTERNS[role]):
        if any(re.fullmatch(f"(?:{pattern})(?:mm|cm|kg|yrs|years)?", spelling) for spelling in spellings):
            return place
    return len(PATTERNS[role]) if unknown_words(header, role) == 0 else None
