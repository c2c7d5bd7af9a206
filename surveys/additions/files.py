"""Reads an added file on its own terms, since it may be saved otherwise than the survey's files."""

from collections.abc import Callable, Collection

from analysis.errors import InputError
from surveys.additions.adding import AddedFile, AddedTable
from surveys.additions.columns import counterparts
from surveys.formats.parts import Part
from surveys.options import TEXT_LAYOUT, ReadOptions
from surveys.read_log import ReadLog
from surveys.table import Table

ReadPart = Callable[[Part, str, ReadOptions, ReadLog], tuple[Table, dict[str, str]]]


def own_options(options: ReadOptions) -> ReadOptions:
    """The options for an added file: those of the survey, less how its own files are saved."""
    return options.without([*TEXT_LAYOUT, "sheet", "decimal", "date_order", "time_format"])


def read_tables(
    file: AddedFile,
    name: str,
    parts: list[Part],
    options: ReadOptions,
    own: Collection[Table],
    read: ReadPart,
) -> None:
    """Read these parts into `file`, which messages call `name`. A side sheet need not be readable."""
    plain = own_options(options)
    said = {each: value for each in TEXT_LAYOUT if (value := getattr(options, each)) is not None}
    for part in parts:
        label = f"{name}/{part.label}" if len(parts) > 1 else name
        found: list[tuple[int, bool, AddedTable]] = []
        refusal = None
        for attempt in [plain, plain.model_copy(update=said)] if said else [plain]:
            try:
                table, facts = read(part, label, attempt, log := ReadLog())
            except InputError as error:
                refusal = refusal or error
                continue
            shared = max((len(counterparts(each, table)) for each in own), default=0)
            # Unicode proves itself. Any other code page is more likely the one that the user has named.
            proven = attempt is not plain or facts.get("Encoding", "UTF").upper().startswith("UTF")
            found.append((shared, proven, AddedTable(table, part.label, log, part.likely or len(parts) == 1)))
        if found:
            file.tables.append(max(found, key=lambda each: each[:2])[2])
        elif refusal and (part.likely or len(parts) == 1):
            raise as_added(refusal)
        else:
            file.passed_over.append(part.label)


def as_added(error: InputError) -> InputError:
    """Restate a refusal for an added file, offering no option that would change how the others are read."""
    if error.setting == "encoding":
        return InputError(
            f"{str(error).partition('. ')[0]}. Save it as UTF-8, or as a workbook.", setting="add"
        )
    return InputError(str(error), setting="add")
