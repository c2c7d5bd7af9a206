"""The summary's options: a data set's mapping, and the few settings that no survey can do without."""

from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from analysis.diurnal.settings import DiurnalSettings
from analysis.growth.settings import GrowthSettings
from analysis.settings import Role, Settings
from analysis.weights.settings import WeightsSettings
from service.meanings import DESIGN, MEANINGS

SETTINGS: dict[str, type[Settings]] = {
    "diurnal": DiurnalSettings,
    "weights": WeightsSettings,
    "growth": GrowthSettings,
}
# The summary pools sites and sexes, and compares no periods.
_COLUMNS = {
    name: meaning
    for name, meaning in MEANINGS.items()
    if meaning.group != DESIGN and name not in ("site", "sex", "taxon")
}
_OTHERS = {
    "diurnal": (
        *("seasons", "shared_strata", "clock"),
        *("effort_unit", "width_unit", "area_unit", "weight_unit", "length_unit"),
    ),
    "weights": ("weight_unit",),
    "growth": ("age_unit", "ageing"),
}
# The setting that each option fills in each analysis.
PASSED_ON: dict[str, dict[str, str]] = {
    **{name: dict(meaning.roles) for name, meaning in _COLUMNS.items()},
    **{
        name: {analysis: name for analysis, own in _OTHERS.items() if name in own}
        for names in _OTHERS.values()
        for name in names
    },
    "specimen_length_unit": {"growth": "length_unit"},
}


class _Own(Settings):
    min_hauls: int | None = Field(
        None,
        ge=1,
        description="The fewest hauls that a species must be in to get a row. By default 20, or a tenth of "
        "a small survey's hauls.",
    )
    measure: Literal["count", "weight"] | None = Field(
        None,
        description="What the index and the day-night ratio add up. By default the index is by weight and "
        "the ratio by number, as far as the survey recorded them.",
    )


def _field(name: str) -> tuple[Any, Any]:
    """An option has the type and the wording of the setting that it fills. Its analysis validates it."""
    analysis, setting = next(iter(PASSED_ON[name].items()))
    field, meaning = SETTINGS[analysis].model_fields[setting], _COLUMNS.get(name)
    marks = [mark for mark in field.metadata if not isinstance(mark, Role)]
    marks += [Role(meaning.label)] if meaning else []
    kind: Any = field.annotation
    about = meaning.about if meaning and meaning.about else field.description
    if name.startswith("specimen_"):
        about = f"For the specimens: {str(about)[0].lower()}{str(about)[1:]}"
    return Annotated[(kind, *marks)] if marks else kind, Field(field.default, description=about)


_PASSED: dict[str, Any] = {name: _field(name) for name in PASSED_ON}
SummarySettings = create_model("SummarySettings", __base__=_Own, __module__=__name__, **_PASSED)


def option_for(analysis: str, setting: str | None) -> str | None:
    """The summary's name for a setting of an analysis, if it has one."""
    if setting in _Own.model_fields:
        return setting
    return next(
        (name for name, fills in PASSED_ON.items() if setting and fills.get(analysis) == setting), None
    )
