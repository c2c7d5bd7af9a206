"""How the animals were sampled: in clusters, by length, or through the year. And how to say so."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from analysis.results import Check
from analysis.wording import counted

ClusterKind = Literal["haul", "fish", "cluster"]


@dataclass(frozen=True, kw_only=True)
class Clusters:
    """The `columns` that name each animal's haul, or each length's fish.

    `count` is the number of named clusters. The `unnamed` animals are each a cluster of their own.
    """

    columns: tuple[str, ...]
    kind: ClusterKind
    count: int
    unnamed: int

    @property
    def plural(self) -> str:
        """`hauls`, `fish` or `clusters`."""
        return "fish" if self.kind == "fish" else f"{self.kind}s"


@dataclass(frozen=True, kw_only=True)
class ByLength:
    """How the aged animals stand for the measured ones, in length classes `width` wide.

    `missed_share` of the measured animals are in classes with no aged animal; `missed_classes` are those
    classes' lower bounds, where known. `unraised` aged animals had no measured ones to stand for.
    """

    width: float
    missed_share: float
    missed_classes: tuple[float, ...]
    unraised: int


@dataclass(frozen=True, kw_only=True)
class Season:
    """The column, of months or dates as `setting` says, that tells the part of the year since `birthday`."""

    setting: Literal["month", "date"]
    column: str
    birthday: str

    @property
    def birthday_in_words(self) -> str:
        """`1 January`."""
        day = datetime.strptime(f"2000-{self.birthday}", "%Y-%m-%d")
        return f"{day.day} {day:%B}"


@dataclass(frozen=True, kw_only=True)
class SamplingDesign:
    """What the analysis allows for; by default nothing, as for a simple random sample.

    `weighted` says whether the animals have weights, from `by_length`, `weight_column` or both. The last
    four fields are what tidying noticed and was not asked to allow for: columns that look like a haul, a
    chance of being aged that depends on length, whole ages from many months, and a column of years in which
    the sites differ.
    """

    clusters: Clusters | None = None
    weighted: bool = False
    by_length: ByLength | None = None
    weight_column: str | None = None
    season: Season | None = None
    unused_haul: tuple[str, ...] = ()
    aged_unevenly: bool = False
    unused_season: Season | None = None
    unused_year: str | None = None

    @property
    def simple(self) -> bool:
        """Whether the animals count as independent and equal, as the published methods take them."""
        return not (self.clusters or self.weighted)

    @property
    def units(self) -> str:
        """What is left out, resampled or randomised where the design is not simple: `whole hauls`."""
        return f"whole {self.clusters.plural}" if self.clusters else "individual fish"

    def described(self, count: int, noun: str = "aged animal") -> str:
        """`1,928 fish from 108 hauls, weighted to the measured lengths`, for `count` rows."""
        text = counted(count, noun)
        if clusters := self.clusters:
            nouns = {"haul": ("fish", "fish"), "fish": ("length", "lengths")}.get(clusters.kind, (noun,))
            source = counted(clusters.count, clusters.kind, clusters.plural)
            text = f"{counted(count - clusters.unnamed, *nouns)} from {source}"
            if not clusters.count:
                text = f"{counted(count, *nouns)} with no {clusters.kind} recorded"
            elif clusters.unnamed:
                text = (
                    f"{counted(count, *nouns)} ({count - clusters.unnamed:,} from {source}, "
                    f"{clusters.unnamed:,} with no {clusters.kind} recorded)"
                )
        if self.weighted:
            text += ", weighted " + (
                "to the measured lengths" if self.by_length else f"by {self.weight_column}"
            )
        return text + (", with the time of year added to ages" if self.season else "")

    def ignored_by(self, subject: str) -> str:
        """`{subject} takes the fish as independent and unweighted: …`, or nothing if the design is simple."""
        taken, ignored = [], []
        if self.clusters:
            taken.append("independent")
            ignored.append(
                "each fish having several lengths"
                if self.clusters.kind == "fish"
                else f"the {self.clusters.plural}"
            )
        if self.weighted:
            taken.append("unweighted")
            ignored.append("ageing by length" if self.by_length else "the sampling weights")
        if not taken:
            return ""
        rows = "lengths" if self.clusters and self.clusters.kind == "fish" else "fish"
        return (
            f"{subject} takes the {rows} as {' and '.join(taken)}: it does not allow for "
            f"{' or '.join(ignored)}."
        )

    def caution(self, step: str, subject: str, consequence: str) -> dict[str, Check]:
        """The caveat on the table `step`, which ignores this design; none if the design is simple."""
        sentence = self.ignored_by(subject)
        return {f"{step}_design": Check("ok", f"{sentence} {consequence}")} if sentence else {}
