"""The settings of the weights analysis."""

from typing import Annotated, Literal

from pydantic import Field

from analysis.settings import AnalysisSettings, Role, SimulationSize, Texts

# As `controls`, this word means every value of the treatment that is not treated.
OTHERS = "others"
# As `count`, this says that each row is one animal, unless a column has that name.
ONE_A_ROW = "1"


class WeightsSettings(AnalysisSettings):
    """The columns, design and test levels of a weights analysis."""

    count: Annotated[str | None, Role("Count", required=True)] = Field(
        None,
        description="The column with the number of animals in each sample. Give 1 if each row is one animal.",
    )
    weight: Annotated[str | None, Role("Total weight", required=True)] = Field(
        None, description="The column with their total weight."
    )
    species: Annotated[str | None, Role("Species")] = Field(
        None, description="The column naming the species."
    )
    region: Annotated[str | None, Role("Region")] = Field(
        None, description="The column naming regions that are analysed apart."
    )
    period: Annotated[str | None, Role("Period")] = Field(
        None,
        description="The column that tells before from after, such as the year. Its values are the "
        "replicates.",
    )
    treatment: Annotated[str | None, Role("Treatment")] = Field(
        None, description="The column that tells treated samples from controls, such as passes or strata."
    )
    taxon: Annotated[str | None, Role("Taxonomic class")] = Field(
        None, description="The column that groups species, to colour plots."
    )
    sample: Annotated[str | None, Role("Sample")] = Field(
        None, description="The column naming each sample. Single animals are added up by it."
    )
    plot: Annotated[str | None, Role("Plot")] = Field(
        None, description="The column naming each sample's plot. Plots are then the replicates."
    )
    weight_unit: str | None = Field(
        None,
        max_length=20,
        description="The unit that the file's weights are in, and so the results.",
    )

    only: str | None = Field(None, description="The one species to look at closely.")
    in_region: str | None = Field(None, description="The one region to look at closely.")
    before: Texts = Field(
        (), description="The values of the period that mean before: labels, or a range such as 1982..1986."
    )
    after: Texts = Field(
        (), description="The values of the period that mean after: labels, or a range such as 1987..1993."
    )
    treated: Texts = Field(
        (), description="The values of the treatment that were disturbed or protected. They are pooled."
    )
    controls: Texts = Field(
        (), description=f"The values of the treatment that were left alone, or “{OTHERS}” for all the rest."
    )
    baseline: Literal["own", "shared"] = Field(
        "own",
        description="Whether treated samples and controls each have their own before samples, or share all.",
    )

    level: float = Field(0.1, gt=0, le=0.5, description="A p-value below this counts as a change.")
    fit_level: float = Field(
        0.1, gt=0, le=0.5, description="A goodness-of-fit p-value below this rejects the gamma model."
    )
    min_samples: int = Field(5, ge=3, description="The fewest usable samples that a case needs in a period.")
    sets: Annotated[int, SimulationSize()] = Field(
        9999, ge=99, le=1_000_000, description="How many data sets each test simulates."
    )

    all_species: bool = Field(False, description="Test every species, even though one is chosen.")
    recovery: bool = Field(False, description="Follow one species' weight across periods and treatments.")
    plan: bool = Field(False, description="Find how many samples a new survey of one species would need.")
    drop: float = Field(20, gt=0, lt=100, description="The drop in mean weight to detect, in per cent.")

    @property
    def one_species(self) -> bool:
        """Whether the choices single out one species."""
        return bool(self.only or not self.species)

    @property
    def one_case(self) -> bool:
        """Whether the choices single out one species in one region."""
        return self.one_species and bool(self.in_region or not self.region)

    @property
    def compares(self) -> bool:
        """Whether there is a before and an after."""
        return bool(self.before and self.after)

    @property
    def controlled(self) -> bool:
        """Whether the comparison has controls."""
        return self.compares and bool(self.controls)
