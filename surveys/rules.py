"""The rules by which data are put right. Each has a released id, by which the user can turn it off."""

from analysis.errors import InputError
from analysis.wording import listed

# In the order in which they apply.
RULES = {
    "total-row": "A row of totals is not an observation",
    "label-spelling": "Words that differ only in letter case are one label",
    "packed-position": "Degrees and minutes in one number",
    "already-there": "Added rows that are already there are left out",
    "layout": "An agency's layout says what the columns are",
    "valid-hauls": "Hauls that the agency does not use are set aside",
    "other-measure": "Another kind of length or weight is not pooled with the usual one",
    "amount-from-rate": "A catch that is given only as a rate is multiplied by its effort",
    "genus-and-species": "A species is named with its genus",
    "unnamed-species": "A species with no common name goes by its Latin name",
    "loose-key": "Keys match across letter case, leading zeros and spellings of a date",
    "hauls-without-catches": "A cruise or year with no catch row is missing, not empty",
    "raised-lengths": "Measured animals are raised to their catch",
    "double-beam": "An hour with two beams is two hours with one",
    "sample-weight": "A count of the sample gets the sample's weight",
    "unweighed-zero": "A ship's weights that are all 0 are missing",
    "weight-unit": "A ship's weights are converted to grams",
    "missing-code": "Codes such as -9 and -999 are missing values",
    "no-group": "NA and codes for unsexed animals are not groups",
    "repeated-animal": "An animal on several rows is used once",
    "repeated-total": "A total on each row of a catch is used once",
    "running-number": "A count that runs 1, 2, 3 numbers single animals",
    "other-animals": "A weight that does not go with its count is queried",
    "mixed-kinds": "An unused column that explains much of the scatter is queried",
    "already-a-rate": "A catch per effort is not divided by the effort again",
    "tenfold-length": "Lengths in mm among lengths in cm",
    "weight-slip": "An animal's weight that is far off its length is a slip",
    "lengths-in-metres": "Very small lengths are in metres",
    "lengths-in-mm": "Very large lengths in a table of lengths are in mm",
    "untimed-year": "A year with every haul at 00:00 has no times",
    "position-code": "A position such as 0, 0 is missing",
    "hemisphere-in-header": "A header says that degrees are west or south",
    "lost-sign": "A few positions that mirror the others have lost their sign",
    "over-midnight": "A negative duration is a tow over midnight",
    "minutes-among-hours": "Durations in minutes among durations in hours",
    "depth-sign": "Negative depths",
}
# Those that taking a column as written turns off for it.
AS_WRITTEN = frozenset(
    {
        "no-group",
        "repeated-animal",
        "repeated-total",
        "running-number",
        "mixed-kinds",
        "already-a-rate",
        "tenfold-length",
        "minutes-among-hours",
    }
)


def checked_rules(ids: tuple[str, ...]) -> tuple[str, ...]:
    """Validate the ids of rules, and put them in order."""
    for unknown in (each for each in ids if each not in RULES):
        raise InputError(f"There is no rule “{unknown}”. The rules are {listed(RULES, len(RULES))}.")
    return tuple(rule for rule in RULES if rule in ids)
