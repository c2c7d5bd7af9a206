"""The settings of the growth analysis."""

import math
from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from analysis.errors import InputError
from analysis.growth.hierarchical.settings import (
    checked_covariates,
    checked_random,
    checked_variance,
    covariate_centres,
)
from analysis.growth.prior.settings import checked_prior
from analysis.settings import AnalysisSettings, CommaList, Role, SimulationSize, Texts

CurveName = Literal["vbgf", "gompertz", "logistic", "richards"]
RateForm = Literal["standard", "log", "omega", "c"]


class GrowthSettings(AnalysisSettings):
    """Every choice of the growth analysis. Each step picks its own options from these."""

    t0: Literal["free", "0"] = Field(
        "free", description="The age at length zero: estimated (fish) or fixed at 0 (corals)."
    )
    form: RateForm = Field(
        "standard", description="How the curve's rate is written: k, ln k, ω = k·L∞, or c = L∞·ln k."
    )
    random: Annotated[CommaList, AfterValidator(checked_random)] = Field(
        (), description="The parameters that vary at random between sites."
    )
    diagonal: bool = Field(False, description="Take the random effects as uncorrelated.")
    covariate: Annotated[Texts, AfterValidator(checked_covariates)] = Field(
        (), description="A site covariate, or sex, on a parameter, as PARAM=COLUMN or PARAM=COLUMN@CENTRE."
    )
    variance: Annotated[CommaList, AfterValidator(checked_variance)] = Field(
        (), description="How scatter changes with length: power, exp, constpower, or two of them."
    )
    ar1: bool = Field(False, description="Let residuals within a site correlate along age order.")
    preset: Literal["standard", "c", "both"] | None = Field(
        None, description="One of two ready-made hierarchical models (Pignotti 2013), or both side by side."
    )
    site_covariate: Texts = Field(
        (),
        description="A site covariate, or sex, for a ready-made model or the search, as COLUMN[@CENTRE].",
    )
    ladder: bool = Field(
        False,
        description="Search for the best model: what varies by site, then the scatter, then the covariates.",
    )
    criterion: Literal["aic", "bic"] = Field("aic", description="What the model search chooses by.")
    bootstrap_test: bool = Field(False, description="Test each covariate by parametric bootstrap.")
    bootstrap_sets: Annotated[int, SimulationSize()] = Field(
        199, ge=19, le=100_000, description="How many data sets the bootstrap test simulates."
    )
    age: Annotated[str | None, Role("Age", required=True)] = Field(
        None, description="The column with each animal's age."
    )
    length: Annotated[str | None, Role("Length", required=True)] = Field(
        None, description="The column with each animal's length."
    )
    weight: Annotated[str | None, Role("Weight")] = Field(
        None, description="The column with each animal's own weight. Weight at length needs no ages."
    )
    site: Annotated[str | None, Role("Site")] = Field(
        None, description="The column naming the site, or sex, or any grouping that gets its own curve."
    )
    within: Annotated[str | None, Role("Compare within")] = Field(
        None, description="The column, such as sex, within whose values the sites are compared."
    )
    year: Annotated[str | None, Role("Year")] = Field(
        None,
        description="The column with the year or date of capture, so that sites are compared in like years.",
    )
    species: Annotated[str | None, Role("Species")] = Field(
        None, description="The column naming the species."
    )
    released: Annotated[str | None, Role("Length at release")] = Field(
        None, description="For tags: the column with the length at release."
    )
    recaptured: Annotated[str | None, Role("Length at recapture")] = Field(
        None, description="For tags: the column with the length at recapture."
    )
    at_large: Annotated[str | None, Role("Time at large")] = Field(
        None, description="For tags: the time between release and recapture, or two columns of dates."
    )
    haul: Annotated[CommaList, Role("Haul")] = Field(
        (), description="The columns that name each fish's haul, or the fish where each has several lengths."
    )
    frequency: Annotated[str | None, Role("Frequency")] = Field(
        None, description="The column that says how many animals of that age and length each row is."
    )
    ageing: Literal["random", "by-length"] = Field(
        "random",
        description="How fish were chosen for ageing. By length weights them to the measured lengths, and "
        "is chosen for you where the survey has a table of lengths.",
    )
    length_class: float | None = Field(
        None, gt=0, description="The width of the length classes from which fish were chosen for ageing."
    )
    sampling_weight: str | None = Field(
        None, description="The column that says how many fish each row stands for."
    )
    month: str | None = Field(
        None, description="The column with the month of capture, to add the time of year to whole ages."
    )
    date: str | None = Field(
        None, description="The column with the date of capture, to use in place of the month."
    )
    birthday: str = Field("01-01", description="The day on which every fish turns a year older, as MM-DD.")
    only: str | None = Field(None, description="The species to analyse.")
    all_species: bool = Field(False, description="Also fit the curves of every species.")
    sites: Texts = Field((), description="A site to analyse. With none named, every site is.")
    many_sites: bool = Field(False, description="Fit every site, though there are many thousands of them.")
    length_unit: str | None = Field(
        None,
        max_length=20,
        description="The unit that the file's lengths are in, and so the results.",
    )
    age_unit: str | None = Field(
        None,
        max_length=20,
        description="The unit of the file's ages or times at large, such as years or days.",
    )
    curve: CurveName = Field(
        "vbgf", description="The growth curve: von Bertalanffy (vbgf), Gompertz, logistic or Richards."
    )
    errors: Literal["additive", "lognormal"] = Field(
        "additive",
        description="Scatter about the curve: the same at every length (additive) or in proportion to it.",
    )
    linf_prior: Annotated[CommaList, AfterValidator(checked_prior)] = Field(
        (),
        description="The largest size known for the species, in the file's unit, perhaps ± its SD. It "
        "becomes a normal prior for L∞, so prefer a typical large adult to a freak record. As a flag: SIZE "
        "or SIZE,SD.",
    )
    l0_prior: Annotated[CommaList, AfterValidator(checked_prior)] = Field(
        (),
        description="The size at hatching or birth, in the file's unit, perhaps ± its SD. It becomes a "
        "normal prior for the length at age 0. As a flag: SIZE or SIZE,SD.",
    )
    prior_cv: float = Field(
        10,
        gt=0,
        le=100,
        description="How sure a size given with no SD is: its SD, in percent. The truth should lie within "
        "twice this, 19 times in 20.",
    )
    band: Literal["confidence", "prediction"] = Field(
        "confidence",
        description="What figures shade: where the curve lies (confidence) or where animals do (prediction).",
    )
    panels: bool = Field(False, description="Draw each site in a panel of its own.")
    focus: str | None = Field(
        None, description="The site for the four curves, the traditional plots and typed lengths."
    )
    estimate_ages: bool = Field(False, description="Estimate an age for each animal that has only a length.")
    age_at: CommaList = Field((), description="Lengths to estimate an age for. As a flag: 12.5 or 30,45.")
    unaged: str | None = Field(
        None, description="A further column of lengths to estimate ages for, each by its own row's site."
    )
    replicas: Annotated[int, SimulationSize()] = Field(
        1000, ge=99, le=1_000_000, description="How many times the bootstrap resamples."
    )

    @field_validator("age_at")
    @classmethod
    def _are_lengths(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        for text in texts:
            try:
                is_length = 0 < float(text) < math.inf
            except ValueError:
                is_length = False
            if not is_length:
                raise ValueError("give lengths above zero, such as 12.5.")
        return texts

    @field_validator("birthday")
    @classmethod
    def _is_day_of_year(cls, text: str) -> str:
        try:
            return f"{datetime.strptime(f'2000-{text.strip()}', '%Y-%m-%d'):%m-%d}"
        except ValueError:
            raise ValueError("give the month and then the day, such as 07-01 for 1 July.") from None

    @field_validator("bootstrap_test")
    @classmethod
    def _tests_one_model(cls, wanted: bool, others: ValidationInfo) -> bool:
        if wanted and others.data.get("preset") == "both":
            raise InputError(
                "The bootstrap test is for one model at a time. Choose one, or switch the test off.",
                answers={"false": "Switch the test off"},
            )
        return wanted

    @classmethod
    def needed_roles(cls, choices: Mapping[str, Any]) -> list[str]:
        """Tags need no age or length, and weighed animals need no age."""
        tags, weighed = ["released", "recaptured", "at_large"], ["length", "weight"]
        if all(map(choices.get, tags)):
            return tags
        ageless = not choices.get("age") and all(map(choices.get, weighed))
        return weighed if ageless else super().needed_roles(choices)

    @property
    def weighed(self) -> bool:
        """Whether the animals have lengths and weights of their own."""
        return bool(self.weight and self.length) and not self.tagged

    @property
    def has_curves(self) -> bool:
        """Whether there is growth to fit, and not only weight at length."""
        return bool(self.age) or not self.weighed

    @property
    def tagged(self) -> bool:
        """Whether the rows are recaptures of tagged animals, not aged animals."""
        columns = (self.released, self.recaptured, self.at_large)
        return all(columns) or (any(columns) and not self.age)

    @property
    def through_origin(self) -> bool:
        """Only the von Bertalanffy curve has a t0 to fix."""
        return self.t0 == "0" and self.curve == "vbgf" and not self.tagged

    @property
    def has_prior(self) -> bool:
        """Whether a size known beforehand is given."""
        return bool(self.linf_prior or self.l0_prior)

    @property
    def hierarchical(self) -> bool:
        """Whether a hierarchical model is asked for."""
        parts = (self.random, self.covariate, self.variance, self.ar1)
        return any((*parts, self.preset, self.ladder))

    @property
    def one_hierarchical_model(self) -> bool:
        """Whether a single model is asked for, and not the thesis's two."""
        return self.hierarchical and self.preset != "both"

    @property
    def covariate_columns(self) -> tuple[str, ...]:
        """The columns that tidying must give a value per site, or for a factor per animal."""
        return tuple(covariate_centres(self.site_covariate, self.covariate))
