"""A step that runs once for each species, and then gathers what they gave.

Each species runs as it would if the user had chosen it, so its numbers are those of the one-species command.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analysis.by_species import BySpecies, Failure
from analysis.errors import InputError
from analysis.results import Check, Result
from analysis.wording import counted, listed
from analysis.work import QUIETLY, Work
from service.analyses.steps import RecordT, Step
from service.failures import explain
from surveys.survey import Survey
from surveys.views.tidier import OptionsT, SettingsT, Tidier

FAILED_SPECIES = "failed_species"


@dataclass(frozen=True)
class OneSpecies:
    """What is done for one species: the first three parts of a step, given settings with it as `only`.

    With no `tidier`, it takes its rows from the step's own table.
    """

    tidier: Tidier[Any, Any, Any] | None
    options: Callable[[Any], Any]
    compute: Callable[[Any, Any, Work], Any]


@dataclass(frozen=True, eq=False, kw_only=True)
class EachSpecies(Step[SettingsT, Any, OptionsT, RecordT]):
    """`names` lists the species in the table from `tidier`, and `one` runs for each.

    `compute` then gathers a `BySpecies`. A species that fails costs only its own part. Species take
    turns on one core unless they are `threaded`, which helps only where NumPy does most of the work.
    """

    names: Callable[[Any, OptionsT], Sequence[str]]
    one: OneSpecies
    background: bool = True
    threaded: bool = True

    def key(self, settings: SettingsT) -> tuple[str, ...]:
        return *super().key(settings), *self.key_of("", settings)

    def key_of(self, species: str, settings: SettingsT) -> tuple[str, ...]:
        """Equal for all settings that give one species the same part."""
        own, one = _only(species, settings), self.one
        table = one.tidier.key(own) if one.tidier else self.tidier.key(settings)
        return self.name, species, table, repr(one.options(own))

    def species_in(self, whole: Any, settings: SettingsT) -> Sequence[str]:
        """The species to take in turn, from the step's table."""
        return self.names(whole, self.options(settings))

    def part(self, species: str, survey: Survey, whole: Any, settings: SettingsT, work: Work) -> Any:
        """One species' record, or its `Failure`."""
        own, one = _only(species, settings), self.one
        try:
            return one.compute(one.tidier(survey, own) if one.tidier else whole, one.options(own), work)
        except InputError as refusal:
            return Failure(str(refusal))
        except MemoryError:
            # Another try may find room, so this must not be kept as the species' answer.
            raise
        except Exception as error:
            return Failure(explain(error))

    def run_on(self, survey: Survey, tidy: Any, settings: SettingsT, work: Work = QUIETLY) -> Result:
        names, work = self.species_in(tidy, settings), work if self.threaded else Work(work.progress)
        parts = work.map(lambda species, own: self.part(species, survey, tidy, settings, own), names)
        return self.gathered(tidy, dict(zip(names, parts, strict=True)), settings)

    def gathered(self, whole: Any, outcomes: Mapping[str, Any], settings: SettingsT) -> Result:
        """Report these species' parts, and warn of those that failed. If all did, so does the step."""
        by_species: BySpecies[Any, Any] = BySpecies(whole, outcomes)
        failures = by_species.failures
        first, reason = next(iter(failures.items()), ("", ""))
        if failures and len(failures) == len(self.species_in(whole, settings)):
            raise InputError(reason)
        result = self.reported(whole, self.compute(by_species, self.options(settings), QUIETLY))
        if not failures:
            return result
        text = f"No result for {counted(len(failures), 'species', 'species')} ({listed(failures, 3)}). "
        text += reason if len(failures) == 1 else f"For {first}: {reason}"
        return result.then(Result(checks={FAILED_SPECIES: Check("warning", text)}))


def _only(species: str, settings: SettingsT) -> SettingsT:
    return settings.model_copy(update={"only": species or None})
