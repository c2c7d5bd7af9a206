"""From file names and choices to a finished analysis, for the command line and Python alike."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from analysis.settings import Settings, worded_columns
from analysis.work import Work
from components.catalogue import SUMMARY, analysis_named
from components.exports.finished import FinishedAnalysis
from service.analyses.each_species import EachSpecies
from service.analyses.steps import Analysis
from service.choices import completed_choices, with_guesses
from service.config import load_config
from service.fingerprints import file_hash
from service.summary.settings import SummarySettings
from surveys.mapping.rivals import open_question
from surveys.options import NamedFile, ReadOptions, Source
from surveys.read import read_survey
from surveys.survey import Survey

FileName = str | os.PathLike[str]
Report = Callable[[str, float], None]


def unreported(title: str, fraction: float) -> None:
    """Ignore progress."""


def source_and_choices(
    files: FileName | list[FileName], given: Mapping[str, Any]
) -> tuple[Source, dict[str, Any]]:
    """Part the options that say what to read from those for the analysis. None means not given."""
    choices = {name: value for name, value in given.items() if value is not None}
    joins, additions, hauls = choices.pop("join", ()), choices.pop("add", ()), choices.pop("hauls", None)
    reading = {name: choices.pop(name) for name in ReadOptions.model_fields if name in choices}
    first, *others = dict.fromkeys(map(_readable, files if isinstance(files, list) else [files]))
    source = Source(
        file=first,
        others=tuple(others),
        joins=_each_readable(joins),
        additions=_each_readable(additions),
        hauls=None if hauls is None else _readable(hauls),
        options=ReadOptions.parse(reading),
    )
    return source, choices


def survey_of(source: Source, report: Report) -> Survey:
    return read_survey(
        source, limits=load_config().limits, progress=lambda fraction: report("Reading the file", fraction)
    )


def run_analysis(
    name: str, source: Source, given: Mapping[str, Any], report: Report = unreported
) -> FinishedAnalysis:
    if name == SUMMARY:
        return _run_summary(source, given, report)
    analysis = analysis_named(name)
    named = bool(given.keys() & analysis.settings.roles().keys())
    survey = survey_of(replace(source, guessing=not named or not analysis.settings.names_all(given)), report)
    presets = survey.presets.get(name, {})
    choices = completed_choices(name, survey, given, guess=False)
    # Roles are guessed unless the user names all that the analysis needs. An empty choice undoes a guess.
    if not named or not analysis.settings.names_all(choices):
        if question := open_question(survey, name, given):
            raise question
        choices = with_guesses(name, analysis.settings, survey, given)
    guessed = {role: column for role, column in choices.items() if role not in {**presets, **given}}
    notes: tuple[str, ...] = (
        (f"Columns guessed from the headers: {worded_roles(guessed)}.",) if guessed else ()
    )
    try:
        settings: Settings = analysis.settings.parse(choices)
        if lead := _leading_species(analysis, survey, settings):
            settings = settings.model_copy(update={"only": lead})
            notes += (f"No species is chosen, so the results for one species are those of {lead}.",)
        titles = [step.title for step in analysis.steps_for(settings)]

        def progress(fraction: float) -> None:
            report(titles[min(int(fraction * len(titles)), len(titles) - 1)], fraction)

        result = analysis.run(survey, settings, Work(progress, load_config().cores))
    except InputError as error:
        # A wrong guess may be the cause, and the user has not seen it yet.
        if notes and (error.setting is None or error.setting in analysis.settings.roles()):
            raise InputError(f"{error} {notes[0]}", setting=error.setting, answers=error.answers) from None
        raise
    return FinishedAnalysis(
        name=name,
        title=source.title,
        source=source.by_layout(survey.agency),
        settings=settings,
        result=survey.with_own_lines(replace(result, notes=notes + result.notes)),
        file_hashes={file.name: file_hash(file.path) for file in source.files},
        facts=survey.facts,
        presets=presets,
    )


def _run_summary(source: Source, given: Mapping[str, Any], report: Report) -> FinishedAnalysis:
    """Columns that are not named are guessed, since no user would name those of all three analyses."""
    from components.summary.finished import finished_summary
    from service.analyses.summary import ANALYSIS, ROWS
    from service.summary.plan import options_of, plan_by_guesses

    # Before the reading, which may take a minute.
    roles = SummarySettings.parse(given).roles()
    survey = survey_of(replace(source, guessing=True), report)
    plan = plan_by_guesses(survey, given)
    result = ANALYSIS.run(survey, plan, Work(lambda done: report(ROWS.title, done), load_config().cores))
    columns = {name: value for name, value in options_of(plan, survey).items() if value and name in roles}
    result = replace(result, notes=(f"Columns used: {worded_roles(columns)}.", *result.notes))
    hashes = {file.name: file_hash(file.path) for file in source.files}
    return finished_summary(source.title, source, hashes, survey, plan, result)


def _leading_species(analysis: Analysis[Any], survey: Survey, settings: Any) -> str | None:
    """The commonest species, if every one is asked for and the other steps cannot run without a choice."""
    if not settings.all_species or settings.only:
        return None
    first, *others = analysis.steps_for(settings)
    try:
        first.tidier(survey, settings)
    except InputError as refusal:
        each = [step for step in others if isinstance(step, EachSpecies) and refusal.setting == "only"]
        names = (name for step in each for name in step.species_in(step.tidier(survey, settings), settings))
        return next(names, None)
    return None


def worded_roles(roles: Mapping[str, Any]) -> str:
    return "; ".join(
        f"{role.replace('_', ' ')} = {worded_columns(columns)}" for role, columns in roles.items()
    )


def _each_readable(files: FileName | Sequence[FileName]) -> tuple[NamedFile, ...]:
    return tuple(map(_readable, [files] if isinstance(files, str | os.PathLike) else files))


def _readable(file: FileName) -> NamedFile:
    path = Path(file)
    try:
        if path.is_dir():
            raise InputError(f"“{file}” is a folder. Name a file.")
        if path.exists() and not path.is_file():
            raise InputError(f"“{file}” is a pipe or a device. Save its contents as a file first.")
        path.open("rb").close()
    except FileNotFoundError:
        raise InputError(f"There is no file called “{file}”.") from None
    except OSError as error:
        raise InputError(f"“{file}” cannot be read: {error.strerror}.") from None
    # A name that is not valid text, which Linux allows, could not be written to a report.
    return NamedFile(path.absolute(), os.fsencode(path.name).decode(errors="replace"))
