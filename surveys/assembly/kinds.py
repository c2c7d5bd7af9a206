"""Which table holds the hauls, the catches, the specimens and so on, judged by headers, keys and values."""

from analysis.errors import InputError
from analysis.wording import listed
from surveys.assembly.links import TableLink, has_role, is_bare_id, tells_apart
from surveys.assembly.tables import Tables, alike
from surveys.candidates import pick
from surveys.layout import statement
from surveys.roles.headers import rank
from surveys.table import Table, numeric_share

# A haul table that has this share of the catches is the survey's, beside one of its failed hauls.
_NEARLY_ALL = 0.9
_LISTED = ("species", "site", "stratum")


def kinds_of(tables: Tables) -> dict[str, str]:
    """Decide what each table holds. One with nothing to analyse is a `lookup`, even if it joins nothing."""
    kinds = {label: stated.kind for label, stated in tables.stated.items() if label in tables.named}
    free = [label for label in tables.named if label not in kinds and label not in tables.minor]
    hauls = tables.stated_as("hauls") or _likeliest_hauls(tables, free)
    for label in free:
        if any(alike([tables.named[label], tables.named[other]]) for other in hauls):
            kinds[label] = "hauls"
        elif not _describes_others(tables, label, hauls):
            kinds[label] = _by_measures(tables.named[label])
    guessed = [label for label in free if label in kinds]
    _settle_specimens(tables, kinds, guessed)
    _settle_catches(tables, kinds, guessed, hauls)
    return {label: kinds.get(label, "lookup") for label in tables.named}


def chosen(tables: Tables, kinds: dict[str, str], kind: str, child: Table | None = None) -> list[str]:
    """The tables of this kind to use. Of several, those stated, or the one that `child`'s rows are in."""
    labels = tables.stated_as(kind) or [label for label in kinds if kinds[label] == kind]
    if len(labels) < 2 or tables.stated_as(kind):
        return labels
    if child is not None:
        links = {label: tables.link(child, tables.named[label], label) for label in labels}
        most = [
            label for label, link in links.items() if link and not link.doubt and link.share >= _NEARLY_ALL
        ]
        if len(most) == 1:
            return most
    answers = {statement([label], kind): label for label in labels[:30]}
    if alike([tables.named[label] for label in labels]):
        answers[statement(labels, kind)] = "All of them, one below another"
    raise InputError(
        f"Several tables seem to hold {kind}: {listed(labels, 12)}. Choose which to use.",
        setting="table",
        answers=answers,
    )


def is_dated(table: Table) -> bool:
    """Whether it has a date, in one column or three."""
    return bool(pick([table], "date")) or len(pick([table], "year", "month", "day")) == 3


def _haul_signs(table: Table) -> int:
    """Count the marks of a haul that a table has, out of a name, a date and a position."""
    return has_role(table.columns, "haul") + is_dated(table) + has_role(table.columns, "lon", "lat")


def _has_ages(table: Table) -> bool:
    """Whether a table has any ages. Most fish are not aged, and some agencies write a word for that."""
    return any(has_role([name], "age") and numeric_share(table.column(name)) for name in table.columns)


def _by(link: TableLink, *roles: str) -> bool:
    return any(has_role(names, *roles) for names in link.key)


def _likeliest_hauls(tables: Tables, free: list[str]) -> list[str]:
    """Find the tables of hauls: those that another table's rows belong to, and that describe hauls best."""
    signs = {label: _haul_signs(table) for label, table in tables.named.items()}

    def holds_hauls_of(parent: str, child: str) -> bool:
        ours, theirs = tables.named[child], tables.named[parent]
        if signs[parent] < signs[child] or alike([ours, theirs]) or (is_dated(ours) and not is_dated(theirs)):
            return False
        no_sample = not pick([theirs], "count", "length", "species")
        if signs[parent] < 2 and not no_sample:
            return False
        if link := tables.between(child, parent):
            by_haul = any(rank(name, "haul") == 0 for _, name in link.key)
            return not _by(link, "species") and (signs[parent] >= 2 or by_haul)
        # With no key found, it is still the haul table if only it says when and where: the key is asked for.
        return signs[child] < 2 <= signs[parent] and no_sample

    children = [label for label in tables.named if label not in tables.minor]
    likely = [
        label
        for label in free
        if signs[label] and not _has_ages(tables.named[label])
        if any(holds_hauls_of(label, child) for child in children)
    ]
    likely = [label for label in likely if signs[label] == max(signs[other] for other in likely)]
    # Stations or cruises can look like hauls, but each has several of them.
    return [label for label in likely if not _describes_others(tables, label, likely)]


def _describes_others(tables: Tables, label: str, hauls: list[str]) -> bool:
    """Whether it is a list of cruises, species or sites, in which a length or a count is no sample."""
    table = tables.named[label]
    # Finding a link between long tables is slow, so first see whether one column could name this one's rows.
    names = (name for name in table.columns if has_role([name], *_LISTED) or is_bare_id(name))
    may_list = bool(tables.on) or any(tells_apart(table, [name]) for name in names)
    for other in tables.named if may_list else hauls:
        if len(tables.named[other]) > len(table) and not alike([table, tables.named[other]]):
            link = tables.between(other, label)
            if link and link.many_to_one and not link.doubt:
                listing = len(link.key) == 1 and _by(link, *_LISTED)
                if other in hauls or listing:
                    return True
    return False


def _by_measures(table: Table) -> str:
    found = pick([table], "count", "length", "weight")
    if len(pick([table], "released", "recaptured")) == 2:
        return "specimens"
    if _has_ages(table):
        return "specimens" if "length" in found else "ages"
    return "lengths" if "length" in found else "catches" if found else "lookup"


def _of_kind(kinds: dict[str, str], *wanted: str) -> list[str]:
    return [label for label, kind in kinds.items() if kind in wanted]


def _is_part_of_an_animal(tables: Tables, label: str, animals: str) -> bool:
    """Whether its rows each name one measured animal, as age readings and stomach contents do."""
    if alike([tables.named[label], tables.named[animals]]) or pick([tables.named[animals]], "count"):
        return False
    link = tables.between(label, animals)
    sampled = ("haul", "trip", "species", "length", "site")
    return bool(link and link.share >= 0.5 and not all(has_role(names, *sampled) for names in link.key))


def _settle_specimens(tables: Tables, kinds: dict[str, str], guessed: list[str]) -> None:
    """Decide which tables are the specimens: measured animals are, if another table gives their ages.

    Ages that belong to no such table are the specimens themselves, with a length that was not recognised.
    """
    for ages in _of_kind(kinds, "ages") if "specimens" not in kinds.values() else ():
        parents = [
            label
            for label in _of_kind(kinds, "lengths")
            if label in guessed and (link := tables.between(ages, label)) and link.share >= 0.5
        ]
        if parents:
            kinds[max(parents, key=lambda label: len(tables.named[label]))] = "specimens"
    if "specimens" not in kinds.values():
        kinds |= {label: "specimens" for label in guessed if kinds[label] == "ages"}
    for label in guessed:
        if kinds[label] in ("catches", "lengths", "lookup") and any(
            _is_part_of_an_animal(tables, label, animals) for animals in _of_kind(kinds, "specimens")
        ):
            kinds[label] = "lookup"


def _settle_catches(tables: Tables, kinds: dict[str, str], guessed: list[str], hauls: list[str]) -> None:
    """Choose the catches if no table has totals: the counts at length, or a table with rows in the hauls."""
    if "catches" in kinds.values():
        return
    at_length = [label for label in _of_kind(kinds, "lengths") if pick([tables.named[label]], "count")]
    in_hauls = [
        label
        for label in _of_kind(kinds, "lookup")
        if any(tables.between(label, parent) for parent in hauls)
        if has_role(tables.named[label].columns, "species") or "specimens" not in kinds.values()
    ]
    with_species = [label for label in in_hauls if has_role(tables.named[label].columns, "species")]
    for label in with_species or at_length or in_hauls:
        if label in guessed:
            kinds[label] = "catches"
