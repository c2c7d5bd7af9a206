"""The one curve for all years, at once; then its bootstrap bands."""

import math

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.diurnal.bands import bootstrap_curve
from analysis.diurnal.checks import fit_checks
from analysis.diurnal.fit import Fit
from analysis.diurnal.hauls import Hauls
from analysis.diurnal.lengths import LengthGroup
from analysis.diurnal.resampling import SCHEMES
from analysis.diurnal.sample import Sample
from analysis.diurnal.selection import Selection, select
from analysis.diurnal.settings import DiurnalSettings
from analysis.diurnal.support import Obstacle, drawing_grid
from analysis.diurnal.verdicts import headline, times
from analysis.diurnal.zeros import STRATEGIES, keep
from analysis.results import HEADLINE, Check, Result
from analysis.wording import counted
from analysis.work import Work

MOST_POINTS = 2500
ESTIMATES = ("d", "d_se", "d_low", "d_high", "beta", "beta_se", "alpha", "alpha_se", "a0", "a0_se")
RATIOS = ("day_night_ratio", "day_night_low", "day_night_high", "p")


def curve_step(data: Hauls, settings: DiurnalSettings, work: Work) -> Result:
    chosen = select(data, settings)
    outcome, everything = chosen.fit(), chosen.everything
    kept = keep(everything, settings.zeros)
    totals = {"hauls": len(everything), "positive": int((everything.count > 0).sum())}
    details = {
        "hours": hauls_by_hour(everything),
        "dawn": _dawn(everything),
        "listed": pd.DataFrame({"species": [data.species_listed]}),
    }
    if isinstance(outcome, Fit):
        details |= {"line": curve_line(outcome), "binned": binned(outcome), "points": _points(data, outcome)}
        checks = fit_checks(chosen, outcome)
    else:
        checks = {
            "hauls": Check("failed", f"D cannot be estimated: {outcome.reason}. {outcome.advice}".strip())
        }
    left_out = _left_out(chosen)
    return Result(
        tables={
            "data": pd.DataFrame([totals | {"caught": everything.count.sum()}]),
            "curve": pd.DataFrame([curve_row(kept, outcome)]),
        },
        details=details,
        verdicts={HEADLINE: headline(chosen, outcome)},
        checks=checks,
        units={
            "catch": data.catch_unit,
            "depth": data.depth_unit,
            "clock": data.clock,
            "subject": chosen.subject,
        },
        notes=_notes(chosen, kept, left_out),
        left_out=left_out,
    )


def band_step(data: Hauls, settings: DiurnalSettings, work: Work) -> Result:
    fit = select(data, settings).fit()
    if isinstance(fit, Obstacle):
        return Result()
    shown, x, near = drawing_grid(fit.sample, fit.shape)
    seen = ~np.isnan(near)
    band = pd.DataFrame({"x": shown[seen], "fitted": fit.d * fit.shape.g(x[seen])})
    estimates: dict[str, float] = {"d": fit.d, "contrast": fit.contrast.value}
    estimates |= {name: getattr(fit.shape, name) for name in fit.shape.free}
    labels = ["D", "f(12) − f(0)", *map(fit.shape.symbol, fit.shape.free)]
    intervals = pd.DataFrame({"parameter": labels, "estimate": estimates.values()})
    for i, scheme in enumerate(SCHEMES):
        part, suffix = work.part(i / 2, (i + 1) / 2), "" if scheme == "calibrated" else "_published"
        bands = bootstrap_curve(
            fit,
            x[seen],
            scheme,
            replicas=settings.replicas,
            seed=settings.seed,
            apart=settings.apart,
            work=part,
        )
        band[f"low{suffix}"], band[f"high{suffix}"] = bands.pointwise
        intervals[[f"low{suffix}", f"high{suffix}"]] = [bands.parameters[name] for name in estimates]
        if scheme == "calibrated":
            band["low_simultaneous"], band["high_simultaneous"] = bands.simultaneous
    return Result(
        details={"band": pd.DataFrame({"x": shown}).merge(band, how="left"), "intervals": intervals}
    )


def curve_row(kept: Sample, outcome: Fit | Obstacle) -> dict[str, object]:
    row: dict[str, object] = {"n": len(kept), "days": len(kept.days)} | dict.fromkeys(
        ESTIMATES + RATIOS, math.nan
    )
    if isinstance(outcome, Obstacle):
        return row | {"status": outcome.status}
    fit, shape = outcome, outcome.shape
    names = {"logistic": {"middle": "beta", "rate": "alpha"}, "sun": {"middle": "a0"}}.get(shape.kind, {})
    for parameter in ("middle", "rate"):
        if name := names.get(parameter):
            row |= {name: getattr(shape, parameter), f"{name}_se": fit.se.get(parameter, math.nan)}
    row |= dict(zip(ESTIMATES, (fit.d, fit.d_se, *fit.amplitude.interval()), strict=False))
    ratios = map(times, (fit.contrast.value, *fit.contrast.interval()))
    status = "timing unclear" if fit.timing_is_unsettled else "ok"
    return row | dict(zip(RATIOS, (*ratios, fit.p), strict=True)) | {"status": status}


def curve_line(fit: Fit) -> pd.DataFrame:
    shown, x, near = drawing_grid(fit.sample, fit.shape)
    return pd.DataFrame({"x": shown, "fitted": fit.d * fit.shape.g(x) * near})


def binned(fit: Fit) -> pd.DataFrame:
    """The mean catch relative to noon in each hour, or each 5° of the sun's altitude."""
    x, width = (fit.sample.altitude, 5) if fit.shape.kind == "sun" else (fit.sample.t, 1)
    return bin_means(x[fit.sample.compared], fit.relative[fit.sample.compared], width)


def bin_means(x: Floats, values: Floats, width: float = 1) -> pd.DataFrame:
    """Bins of fewer than three hauls are too noisy to draw."""
    bins = (x // width - x.min() // width).astype(int)
    sizes = np.bincount(bins)
    full = sizes >= 3
    means = {name: np.bincount(bins, part)[full] / sizes[full] for name, part in (("x", x), ("mean", values))}
    return pd.DataFrame(means | {"hauls": sizes[full]})


def hauls_by_hour(sample: Sample) -> pd.DataFrame:
    hour = sample.t.astype(int) % 24
    by_night = np.bincount(hour[sample.night], minlength=24)
    return pd.DataFrame(
        {"hour": range(24), "day": np.bincount(hour, minlength=24) - by_night, "night": by_night}
    )


def thinned(positions: np.ndarray) -> np.ndarray:
    """Evenly spread through the survey, and few enough to draw at once."""
    return positions[np.linspace(0, len(positions) - 1, min(len(positions), MOST_POINTS)).astype(int)]


def _points(data: Hauls, fit: Fit) -> pd.DataFrame:
    sample, shown = fit.sample, thinned(np.flatnonzero(fit.sample.compared))
    columns = {"t": sample.t, "altitude": sample.altitude, "relative": fit.relative, "count": sample.count}
    columns |= {"residual": fit.residuals, "line": data.hauls["line"].to_numpy()[sample.rows]}
    return pd.DataFrame({name: values[shown] for name, values in columns.items()})


def _dawn(sample: Sample) -> pd.DataFrame:
    """The hour before which, and as long after noon, most hauls are night hauls."""
    hours = np.minimum(sample.t, 24 - sample.t)
    options = np.arange(3, 9.01, 0.25)
    right = np.searchsorted(np.sort(hours[sample.night]), options) - np.searchsorted(
        np.sort(hours[~sample.night]), options
    )
    return pd.DataFrame({"hour": [np.median(options[right == right.max()])]})


def _left_out(chosen: Selection) -> pd.DataFrame:
    data = chosen.data
    missing = np.delete(np.arange(len(data.hauls)), chosen.everything.rows)
    reasons = np.array([], dtype=str)
    if len(missing):
        reasons = np.select(
            [np.isnan(data.counts(LengthGroup())[missing]), np.isnan(data.counts(chosen.group)[missing])],
            ["the count is unknown, which is not a zero", "some of the catch has no length"],
            "the sun's altitude is unknown",
        )
    lines = data.hauls["line"].to_numpy()[missing]
    return pd.DataFrame({"file": data.file, "line": lines, "reason": reasons}).astype(
        {"file": "str", "reason": "str"}
    )


def _notes(chosen: Selection, kept: Sample, left_out: pd.DataFrame) -> tuple[str, ...]:
    settings, everything = chosen.settings, chosen.everything
    notes = [f"The file's times are taken as {chosen.data.clock}, and catches are {chosen.data.catch_unit}."]
    for reason, hauls in left_out["reason"].value_counts().items():
        notes.append(f"Left out {counted(hauls, 'haul')}: {reason}.")
    if (asked := LengthGroup.parse(settings.lengths)) != chosen.group:
        notes.append(f"Lengths come in wider classes, so {asked.label} really counts {chosen.group.label}.")
    if len(kept) < len(everything):
        notes.append(
            f"The zero strategy, {STRATEGIES[settings.zeros].lower()}, keeps {len(kept):,} of "
            f"{counted(len(everything), 'haul')}."
        )
    return tuple(notes)
