"""The options of the hierarchical steps, and the model that they ask for."""

from dataclasses import dataclass, replace

from analysis.errors import InputError
from analysis.growth.hierarchical.model import Covariate, HierarchicalModel
from analysis.growth.hierarchical.settings import FORM_PARAMETERS, column_and_centre, covariate_centres
from analysis.growth.wording import SYMBOLS
from analysis.settings import StepOptions
from analysis.wording import listed


@dataclass(frozen=True, kw_only=True)
class ModelOptions(StepOptions):
    """The growth settings that decide the hierarchical model."""

    curve: str
    errors: str
    t0: str
    form: str
    random: tuple[str, ...]
    diagonal: bool
    covariate: tuple[str, ...]
    variance: tuple[str, ...]
    ar1: bool
    preset: str | None
    site_covariate: tuple[str, ...]
    ladder: bool
    criterion: str

    @property
    def site_covariates(self) -> dict[str, float | None]:
        """Every covariate column that is named, with its centre if one is given."""
        return covariate_centres(self.site_covariate, self.covariate)


@dataclass(frozen=True, kw_only=True)
class BootstrapTestOptions(StepOptions):
    """The model whose covariates are tested, and how many data sets to simulate from which seed."""

    model: ModelOptions
    bootstrap_sets: int
    seed: int


def candidate_covariates(options: ModelOptions, form: str) -> tuple[Covariate, ...]:
    """The site covariates on each parameter that a preset gives them to, or that the ladder may."""
    targets = ("c",) if options.preset == "c" else FORM_PARAMETERS[form]
    return tuple(Covariate(name, *named) for name in targets for named in options.site_covariates.items())


def requested_model(options: ModelOptions) -> HierarchicalModel:
    """The model as far as the options fix it; the ladder or the standard preset chooses the rest."""
    model = HierarchicalModel(form=options.preset or options.form, free_t0=options.t0 == "free")
    if options.ladder:
        return model
    model = replace(model, variance=options.variance, ar1=options.ar1)
    if options.preset:
        return replace(
            model, random=model.parameters[:2], covariates=candidate_covariates(options, model.form)
        )

    spelled = [text.split("=", 1) for text in options.covariate]
    named = [Covariate(name, *column_and_centre(column)) for name, column in spelled]
    covariates = tuple({covariate.term: covariate for covariate in named}.values())
    _require_parameters(model, [*options.random, *(covariate.parameter for covariate in covariates)])
    wanted = options.random or [covariate.parameter for covariate in covariates] or model.parameters[:1]
    random = tuple(name for name in model.parameters if name in wanted)
    return replace(model, random=random, covariates=covariates, diagonal=options.diagonal and len(random) > 1)


def _require_parameters(model: HierarchicalModel, names: list[str]) -> None:
    for name in names:
        if name == "t0" and not model.free_t0:
            raise InputError(
                "t0 is fixed at 0, so it cannot differ between sites.",
                setting="t0",
                answers={"free": "Estimate t0"},
            )
        if name not in model.parameters:
            forms = {form: pair for form, pair in FORM_PARAMETERS.items() if {*names} <= {*pair, "t0"}}
            raise InputError(
                f"The curve is written with {listed(model.parameters)}, so it has no {name} for a random "
                "effect or a covariate.",
                setting="form" if forms else "random",
                answers={
                    form: f"Write it with {listed(map(SYMBOLS.get, pair))}" for form, pair in forms.items()
                },
            )
