"""The buttons that answer the warnings of day and night."""

from analysis.diurnal.hauls import UNSURE_TIMES
from analysis.diurnal.settings import DiurnalSettings
from analysis.results import Result
from components.blocks import Action
from components.diurnal.index import strata_actions
from service.analyses.diurnal import CURVE, YEARS
from surveys.model.clock import SOLAR, WORKING_HOURS

URGENT = (
    UNSURE_TIMES,
    WORKING_HOURS,
    "twelve_hours",
    "clock_header",
    "effort_units",
    "vessel",
    "clock",
    "mixed_hauls",
)


def remedies(result: Result, settings: DiurnalSettings) -> dict[str, list[Action]]:
    clock = [Action("Change the file's clock", {}, control="clock")]
    found = {
        WORKING_HOURS: clock,
        "clock": clock,
        "clock_header": [Action("The times are UTC", {"clock": "utc"})],
        "length_units": [Action("Give the length unit", {}, control="length_unit")],
        "mixed_hauls": [Action("Choose which hauls count", {}, control="filter")],
        "balance": [Action("Choose what to compare within", {}, control="within")],
        "zeros": [Action("Compare the rules for zeros", {"tab": "sampling"})],
        "season": [Action("Choose a season", {}, control="seasons")],
    }
    record = CURVE.finished_in(result)
    if record.untimed and record.untimed.setting == "clock":
        found[UNSURE_TIMES] = [
            Action("The times are UTC (GMT)", {"clock": "utc"}),
            Action("They are already solar time", {"clock": SOLAR}),
            Action("Choose a time zone", {}, control="clock"),
        ]
    else:
        found[UNSURE_TIMES] = [Action("Choose the longitude column", {}, control="lon")]
    if (balance := record.balance) and (vessel := balance.vessel):
        found["vessel"] = [Action(f"Compare within each {vessel.column}", {"within": vessel.column})]
    if settings.lat:
        found["season"].append(Action("Let the curve follow the sun", {"shape": "sun"}))
    other = "logistic" if settings.shape == "sinusoid" else "sinusoid"
    found["search"] = found["transition"] = [Action(f"Use the {other} curve", {"shape": other})]
    if settings.effort:
        found["effort"] = [Action("Set the effort that catches are per", {}, control="effort_per")]
    if (
        (years := YEARS.record_in(result))
        and not settings.shared_strata
        and (shared := strata_actions(years.index))
    ):
        found["strata"] = shared
    if not settings.pooled:
        found["years"] = [Action("Use one D for all years", {"pooled": True})]
    return found
