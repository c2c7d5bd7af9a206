"""A data set's mapping as the user sees and changes it: one field for each meaning."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from analysis.errors import InputError
from components.catalogue import NAMES, analysis_named, layers_of
from components.widgets.controls import as_list
from service.choices import can_take, stored_choices
from service.meanings import MEANINGS, Meaning
from service.store.dataset import DataSet
from surveys.survey import Survey


@dataclass(frozen=True)
class Use:
    """The `columns` that an analysis has in the `role` that a `meaning` fills.

    They are its `own` if they were stored for this analysis alone. The analysis `runs` if it has a column
    for every role that is `needed`.
    """

    meaning: str
    analysis: str
    role: str
    columns: tuple[str, ...]
    own: bool
    needed: bool
    runs: bool

    @property
    def matters(self) -> bool:
        """An analysis that cannot run has no use for its optional columns."""
        return self.runs or self.needed


@dataclass(frozen=True)
class MappedField:
    """One meaning with the `columns` to show for it, and the `uses` that a change of them reaches.

    `lost` are columns that the user chose, and that the survey no longer has.
    """

    name: str
    columns: tuple[str, ...]
    uses: tuple[Use, ...]
    lost: tuple[str, ...]

    @property
    def meaning(self) -> Meaning:
        return MEANINGS[self.name]

    @property
    def exceptions(self) -> list[Use]:
        """The uses of other columns than those shown."""
        return [use for use in self.uses if use.columns != self.columns and (use.matters or use.own)]


def mapped_fields(dataset: DataSet, survey: Survey) -> dict[str, MappedField]:
    """The fields by meaning. Where a meaning of the specimens is that of the catches, one field has both."""
    uses: dict[str, list[Use]] = {name: [] for name in MEANINGS}
    for use in _uses(dataset, survey):
        uses[use.meaning].append(use)
    apart = has_specimen_table(survey)
    for name, meaning in MEANINGS.items():
        if not (meaning.counterpart and uses[name]):
            continue
        (own,), shared = uses[name], uses[meaning.counterpart]
        alike = own.columns == _field(meaning.counterpart, shared, dataset, survey).columns
        if name == "specimen_haul":
            # It may name a fish, which is no haul. While it names nothing, its own field stays for that.
            joins, stays = alike or not own.columns, not (alike and own.columns)
        else:
            # DATRAS has Length_cm in both tables, but a specimen's length is the middle of that class.
            joins = not apart or (alike and name == "specimen_species")
            stays = not joins
        shared += [own] * joins
        uses[name] = [own] * stays
    return {name: _field(name, own, dataset, survey) for name, own in uses.items() if own}


def has_specimen_table(survey: Survey) -> bool:
    """Whether growth reads other columns than the analyses of catches do."""
    of_catches = {*survey.columns_for("weights"), *survey.columns_for("diurnal")}
    return bool(of_catches) and not of_catches.issuperset(survey.columns_for("growth"))


def with_columns(dataset: DataSet, survey: Survey, said: Mapping[str, Any]) -> dict[str, Any]:
    """The manifest's `mapping` and `choices`, once the user has put these columns in these fields.

    An analysis whose table lacks the new columns keeps what it had.
    """
    fields, old = mapped_fields(dataset, survey), dataset.manifest
    mapping, choices = dict(old.mapping), {name: dict(own) for name, own in old.choices.items()}
    for name, columns in said.items():
        # A field of the specimens may have joined its counterpart since the page was drawn.
        uses = (
            fields[name].uses if name in fields else [u for u in _uses(dataset, survey) if u.meaning == name]
        )
        takers = [use for use in uses if can_take(survey, use.analysis, use.role, as_list(columns))]
        if not takers:
            raise InputError(f"It has no column “{', '.join(as_list(columns))}” to use in that way.")
        changed = {use.meaning for use in takers}
        for use in uses:
            own = choices.setdefault(use.analysis, {})
            if use in takers:
                # A stored species or range of lengths belongs to the old column.
                resets = layers_of(use.analysis).page.resets if tuple(as_list(columns)) != use.columns else {}
                for setting in (use.role, *resets.get(use.role, ())):
                    own.pop(setting, None)
            elif use.meaning in changed & old.mapping.keys():
                earlier = old.mapping[use.meaning]
                if can_take(survey, use.analysis, use.role, earlier):
                    own.setdefault(use.role, earlier)
        mapping |= dict.fromkeys(changed, columns or "")
    return {"mapping": mapping, "choices": {name: own for name, own in choices.items() if own}}


def before_mapping(dataset: DataSet) -> DataSet:
    """The data set as it would be if the user had mapped no column."""
    return replace(dataset, manifest=dataset.manifest.model_copy(update={"mapping": {}}))


def _uses(dataset: DataSet, survey: Survey) -> Iterator[Use]:
    for analysis in (name for name in NAMES if name not in survey.unavailable):
        settings, choices = analysis_named(analysis).settings, stored_choices(analysis, dataset, survey)
        needed, runs = settings.needed_roles(choices), not settings.missing_roles(choices)
        own = dataset.manifest.choices.get(analysis, {})
        for name, meaning in MEANINGS.items():
            if role := meaning.roles.get(analysis):
                columns = tuple(as_list(choices.get(role)))
                yield Use(name, analysis, role, columns, role in own, role in needed, runs)


def _field(name: str, uses: list[Use], dataset: DataSet, survey: Survey) -> MappedField:
    """Show what the user said, or else the columns of the first analysis that has any and can use them."""
    mapping = dataset.manifest.mapping
    said = {use.meaning: as_list(mapping[use.meaning]) for use in uses if use.meaning in mapping}
    taken = {
        use.meaning
        for use in uses
        if use.meaning in said and can_take(survey, use.analysis, use.role, said[use.meaning])
    }
    lost = tuple(dict.fromkeys(column for each in said if each not in taken for column in said[each]))
    if name in taken:
        return MappedField(name, tuple(said[name]), tuple(uses), lost)
    ranked = sorted(uses, key=lambda use: (not use.columns, not use.matters, use.own))
    return MappedField(name, ranked[0].columns if uses else (), tuple(uses), lost)
