"""What holds for every step of every analysis."""

import json
from dataclasses import dataclass, is_dataclass

import pytest

from analysis.settings import StepOptions
from components.catalogue import NAMES, analysis_named
from surveys.examples.listing import EXAMPLES

STEPS = [
    pytest.param(name, step, id=f"{name}-{step.name}")
    for name in NAMES
    for step in analysis_named(name).steps
]


def test_options_are_filled_by_name_nested_or_fixed():
    @dataclass(frozen=True, kw_only=True)
    class Inner(StepOptions):
        tagged: bool

    @dataclass(frozen=True, kw_only=True)
    class Outer(StepOptions):
        curve: str
        errors: str
        inner: Inner

    settings = analysis_named("growth").settings(curve="gompertz", errors="lognormal", released="first")
    assert Outer.of(settings, errors="additive") == Outer(
        curve="gompertz", errors="additive", inner=Inner(tagged=True)
    )


@pytest.mark.parametrize(("name", "step"), STEPS)
def test_a_step_sees_a_small_frozen_record_and_never_the_settings(name, step):
    settings = analysis_named(name).settings.parse(EXAMPLES[name].choices[name])
    for options in (step.options(settings), step.tidier.options(settings)):
        assert isinstance(options, StepOptions)
        assert is_dataclass(options) and hash(options) is not None
        assert " at 0x" not in repr(options)


@pytest.mark.parametrize(("name", "step"), STEPS)
def test_a_page_and_its_job_agree_on_the_key(name, step):
    """The page spells out defaults, as a URL may; the job gets only what differs, through JSON."""
    kind = analysis_named(name).settings
    spelled = {field: str(value) for field, value in kind() if isinstance(value, int | float | str)}
    on_page = kind.parse({**spelled, **EXAMPLES[name].choices[name]})
    in_job = kind.restore(json.loads(json.dumps(on_page.changed())))
    assert step.key(on_page) == step.key(in_job)
