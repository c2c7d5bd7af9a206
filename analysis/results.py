"""What an analysis reports: tables, verdicts, checks and notes."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

HEADLINE = "headline"


class OfPaper(str):
    """A note, or the text of a check, that concerns only the paper's own method."""


@dataclass(frozen=True)
class Verdict:
    """An answer in a biologist's words, then the numbers behind it.

    A headline's `detail` opens with its `design`: the data, and what was allowed for. Any `detail` may end
    with what the `paper`'s own method says.
    """

    sentence: str
    detail: str = ""
    design: str = ""
    paper: str = ""

    @classmethod
    def headline(cls, sentence: str, design: str, tests: str = "") -> "Verdict":
        """A page shows the `design` under the sentence, and the `tests` in a tab."""
        return cls(sentence, f"{design.strip()} {tests.strip()}".strip(), design.strip())

    def with_design(self, design: str) -> "Verdict":
        """This headline with another design."""
        return replace(Verdict.headline(self.sentence, design, self.tests), paper=self.paper)

    def with_paper(self, text: str) -> "Verdict":
        """This verdict, ending with what the paper's own method says."""
        detail, paper = (f"{start} {text.strip()}".strip() for start in (self.detail, self.paper))
        return replace(self, detail=detail, paper=paper)

    def without_paper(self) -> "Verdict":
        """This verdict, less what the paper's own method says."""
        return replace(self, detail=self.detail.removesuffix(self.paper).strip(), paper="")

    @property
    def tests(self) -> str:
        """The detail, less the design."""
        return self.detail.removeprefix(self.design).strip()

    @property
    def in_full(self) -> str:
        """The sentence and its detail as one text."""
        return f"{self.sentence} {self.detail}".strip()


@dataclass(frozen=True)
class Check:
    """One line of the checklist. A warning gives the oddity, its likely meaning and the next step."""

    status: Literal["ok", "warning", "failed"]
    text: str


def worst_first(checks: Iterable[Check]) -> list[Check]:
    """Sort checks: those that failed, then warnings, then those that hold."""
    return sorted(checks, key=lambda check: ("failed", "warning", "ok").index(check.status))


@dataclass(frozen=True)
class Decision:
    """One use of a rule that puts data right: so many `rows` of a `file`, and the first of their `lines`.

    `before` and `after` show it on one of those. Its `text` is also a note or a warning.
    """

    rule: str
    text: str
    file: str
    column: str
    rows: int
    lines: tuple[int, ...]
    before: str
    after: str


# Copying this is far quicker than making it, and every Result needs one.
_NO_ROWS = pd.DataFrame({"file": [], "line": [], "reason": []}).astype(
    {"file": "str", "line": "int64", "reason": "str"}
)


def nothing_left_out() -> pd.DataFrame:
    """An empty table of rows left out: `file`, `line` and `reason`."""
    return _NO_ROWS.copy()


@dataclass(frozen=True, eq=False, kw_only=True)
class Tidy:
    """The base of each analysis's input: what tidying noticed, and the rows that it left out.

    `warnings` join the checklist, each under its name.
    """

    notes: tuple[str, ...] = ()
    warnings: Mapping[str, str] = field(default_factory=dict)
    decisions: tuple[Decision, ...] = ()
    left_out: pd.DataFrame = field(default_factory=nothing_left_out)


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """Named tables and what to say about them.

    `tables` are public: their names and columns are promised to scripts. `details` hold each step's
    record by the step's name, for figures, and may change. The verdict named HEADLINE heads the page.
    The moot tables and verdicts have nothing to say of these data: scripts get them, and readers do not.
    `raised` has the names of each step's checks, by the step's name.
    """

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    checks: Mapping[str, Check] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    decisions: tuple[Decision, ...] = ()
    left_out: pd.DataFrame = field(default_factory=nothing_left_out)
    seed: int | None = None
    moot_tables: frozenset[str] = frozenset()
    moot_verdicts: frozenset[str] = frozenset()
    raised: Mapping[str, frozenset[str]] = field(default_factory=dict)

    def then(self, later: "Result") -> "Result":
        """This result with a later step's added; whatever has the same name is replaced."""
        left_out = self.left_out
        if len(later.left_out):
            left_out = pd.concat([left_out, later.left_out]).drop_duplicates(ignore_index=True)
        return Result(
            tables={**self.tables, **later.tables},
            details={**self.details, **later.details},
            verdicts={**self.verdicts, **later.verdicts},
            checks={**self.checks, **later.checks},
            units={**self.units, **later.units},
            notes=tuple(dict.fromkeys(self.notes + later.notes)),
            decisions=tuple(dict.fromkeys(self.decisions + later.decisions)),
            left_out=left_out,
            seed=self.seed if later.seed is None else later.seed,
            moot_tables=self.moot_tables | later.moot_tables,
            moot_verdicts=self.moot_verdicts | later.moot_verdicts,
            raised={**self.raised, **later.raised},
        )

    def without_paper(self) -> "Result":
        """This result, less the sentences, checks and notes on the paper's own method."""
        return replace(
            self,
            verdicts={name: verdict.without_paper() for name, verdict in self.verdicts.items()},
            checks={name: one for name, one in self.checks.items() if not isinstance(one.text, OfPaper)},
            notes=tuple(note for note in self.notes if not isinstance(note, OfPaper)),
        )

    def raised_by(self, steps: Collection[str]) -> set[str]:
        """The names of the checks that these steps gave."""
        return {name for step in steps for name in self.raised.get(step, ())}

    def caveat(self, table: str) -> str:
        """What a table does not allow for. It is said beside that table, and is no warning."""
        check = self.checks.get(f"{table}_design")
        return check.text if check and check.status == "ok" else ""

    def checklist(self) -> dict[str, Check]:
        """The checks, less the tables' caveats."""
        caveats = set(map(self.caveat, self.tables))
        return {name: check for name, check in self.checks.items() if check.text not in caveats}

    def headline_first(self) -> list[Verdict]:
        """The distinct verdicts that are not moot, the headline first."""
        names = sorted(self.verdicts, key=lambda name: name != HEADLINE)
        return list(dict.fromkeys(self.verdicts[name] for name in names if name not in self.moot_verdicts))

    def warnings(self) -> list[Check]:
        """The checks that do not hold."""
        return [check for check in self.checks.values() if check.status != "ok"]
