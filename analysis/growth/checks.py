"""What holds and what does not, after fitting a curve to each site."""

from analysis.growth.animals import POOLED, AnimalsSummary
from analysis.growth.curve_data import LEAST_CLUSTERS
from analysis.growth.curves import MOST_POWER
from analysis.growth.diagnostics import (
    FEW_CLUSTERS,
    GROWN_SHARE,
    LOOSE_LIMIT,
    OLD_MISFIT,
    SMALL_SAMPLE,
    YOUNG_SHARE,
    FitDiagnostics,
    Outliers,
    ScatterBetweenSites,
    ScatterTrend,
)
from analysis.growth.findings import GrowthFindings
from analysis.growth.like_with_like import comparison_checks
from analysis.growth.sampling import ByLength
from analysis.growth.wording import measured, named
from analysis.results import Check
from analysis.wording import counted, listed, number, p_statement

# Of the measured fish in classes with no aged fish: worth a mention, and enough to move a weighted curve.
_NOTABLE_SHARE, _TELLING_SHARE = 0.0005, 0.01


def fit_checks(found: FitDiagnostics, findings: GrowthFindings) -> dict[str, Check]:
    """Word the diagnostics as the checklist."""
    animals, within = findings.animals, findings.within
    checks = pooling_checks(animals, apart=within.column if within and within.values else None)
    checks |= comparison_checks(findings) | _sampling(animals, season_helps=found.season_helps)
    checks |= _by_site(found, animals)
    if found.trend:
        checks["scatter"] = _scatter_with_length(found.trend, lognormal=found.lognormal)
    if found.between_sites:
        checks["equal_scatter"] = _scatter_between_sites(found.between_sites, animals)
    if found.lack_of_fit_p is not None:
        checks["shape"] = _shape(found.lack_of_fit_p)
    if found.outliers:
        checks["outliers"] = _outliers(found.outliers, animals)
    return checks


def pooling_checks(animals: AnimalsSummary, apart: str | None = None) -> dict[str, Check]:
    """Warn of species and sexes that share a curve, but for those of the column that is kept `apart`."""
    advice = {
        "species": "One curve through several species describes none: choose one, or group by that column.",
        "sex": "The sexes often grow differently: keep one, or group by that column.",
    }
    return {
        f"pooled_{kind}": Check(
            "warning", f"Each curve pools {listed(values)} of column “{column}”. {advice[kind]}"
        )
        for kind, (column, values) in animals.mixed.items()
        if column != apart
    }


def _sampling(animals: AnimalsSummary, *, season_helps: bool) -> dict[str, Check]:
    """Warn of gaps in the design, and of what the file suggests but the analysis does not allow for."""
    design, texts = animals.design, {}
    if columns := design.unused_haul:
        texts["haul_ignored"] = (
            f"Several rows share each {listed(f'“{column}”' for column in columns)}, but all are taken as "
            "independent. Fish from one haul, like the lengths of one fish, are alike, so intervals may be "
            f"too narrow and differences false. Make it the haul (--haul {','.join(columns)})."
        )
    if (clusters := design.clusters) and clusters.unnamed:
        texts["haul_missing"] = (
            f"{counted(clusters.unnamed, 'row has', 'rows have')} no {clusters.kind} recorded, so each is "
            "taken as independent. If many of them were caught together, intervals are too narrow."
        )
    if design.aged_unevenly:
        texts["aged_by_length"] = (
            "The aged fish are not a random share: some lengths were aged more often than others. "
            "If fish were chosen for ageing by length, the curve is biased, most often to too high an L∞. "
            "Weight them to the measured lengths (--ageing by-length)."
        )
    if season := design.unused_season:
        flag, birthday = f"--{season.setting} {season.column}", season.birthday_in_words
        texts["season"] = (
            f"Ages are whole years, but “{season.column}” shows fish caught more than three months apart. "
            "Growth within the year then biases k and t0. "
        ) + (
            f"If ages go up on {birthday}, add the time since then ({flag})."
            if season_helps
            else f"Adding the time since {birthday} fits worse, so these ages may go up on another day. If "
            f"you know that birthday, give it ({flag} --birthday MM-DD)."
        )
    if year := design.unused_year:
        texts["year_ignored"] = (
            f"“{year}” shows that the groups were sampled in unlike years. Growth differs between years, so "
            f"a gap between the groups may be the years'. Allow for them (--year {year})."
        )
    checks = {name: Check("warning", text) for name, text in texts.items()}
    return checks | (_length_classes(design.by_length, weighted=design.weighted) if design.by_length else {})


def _length_classes(by_length: ByLength, *, weighted: bool) -> dict[str, Check]:
    checks = {}
    if by_length.unraised:
        checks["not_measured"] = Check(
            "warning",
            f"{counted(by_length.unraised, 'aged fish has', 'aged fish have')} no measured catch to stand "
            "for, so each counts only as itself."
            if weighted
            else "No fish is weighted to the measured lengths, because the chosen rows have no measured fish "
            "beside the aged ones. If fish were aged by length, L∞ is probably too high: add the rows with "
            "no age (for DATRAS, the HH and HL records), and check that no filter drops them.",
        )
    missed = f"{by_length.missed_share:.1%} of the measured fish are in length classes with no aged fish"
    if by_length.missed_share >= _TELLING_SHARE:
        bounds = [f"{bound:g}" for bound in by_length.missed_classes]
        checks["unaged_classes"] = Check(
            "warning",
            f"{missed}{f' (from {listed(bounds)})' if bounds else ''}, so the curve leaves them out. If they "
            "are the shortest or longest, that end of the curve is "
            f"biased.{' Wider classes may help.' * bool(bounds)}",
        )
    elif by_length.missed_share >= _NOTABLE_SHARE:
        checks["unaged_classes"] = Check("ok", f"Only {missed}.")
    return checks


def _by_site(found: FitDiagnostics, animals: AnimalsSummary) -> dict[str, Check]:
    each, tagged = found.parameters, animals.tagged
    clusters = animals.design.clusters.plural if animals.design.clusters else "animals"
    prior = "" if tagged else " The largest size known for the species can stand in for them (--linf-prior)."
    texts = {
        "too_few": (
            f"Too few animals in {{}}: this curve needs {each + 2} animals and {each} distinct "
            f"{'lengths or times' if tagged else 'ages'}. They are drawn, and still count in the pooled fit"
            f"{'' if tagged else ' and the hierarchical model'}."
        ),
        "few_ages": (
            f"The animals in {{}} have too few distinct {'lengths or times' if tagged else 'ages'}: this "
            f"curve needs {each}, however many animals there are. They are drawn, and still count in the "
            "pooled fit."
        ),
        "negative_start": (
            f"The curve for {{}} starts from a length at age 0 as low as {number(found.least_l0)}, which no "
            "animal has. The young may be missing or over-aged, or growth may speed up at first. Do not use "
            "it below the ages sampled, and compare the Gompertz curve."
        ),
        "no_asymptote": (
            "No asymptote in {}: growth does not slow enough with age to have a limit, so there is no L∞. "
            f"The oldest animals are probably missing or under-aged.{prior}"
        ),
        "no_growth": (
            "Length does not rise with time in {}, so there is no growth curve. Check that the columns are "
            "the right way round."
        ),
        "not_converged": (
            "The search found no single best curve for {}, so none is shown. Try a curve with fewer "
            "parameters."
        ),
        "unbounded": (
            "L∞ has no upper limit in {}: a curve that never levels off fits nearly as well. Quote lengths "
            f"at observed ages, not L∞ or k; older animals would settle it.{prior}"
        ),
        "extrapolated": (
            f"The oldest animals in {{}} reach under {GROWN_SHARE:.0%} of L∞, so L∞ is an extrapolation "
            "that leans on the choice of curve. Compare lengths at observed ages too."
        ),
        "loose": (
            f"L∞ could be over {LOOSE_LIMIT:g} times its estimate in {{}}. Quote lengths at observed ages; "
            "more old animals would settle it."
        ),
        "already_grown": (
            "No young animals in {}: growth is over by the second age sampled, so k has a lower limit but no "
            "estimate. Younger animals would give one."
        ),
        "no_young": (
            f"The youngest animals in {{}} are already over {YOUNG_SHARE:.0%} of L∞, so k and the start of "
            "the curve are poorly known. The gear may miss small animals."
        ),
        "shape_bound": (
            f"The Richards shape M stopped at ±{1 / MOST_POWER:g}, the end of its range, in {{}}: the data "
            "do not determine it. Prefer a curve with three parameters."
        ),
        "small": (
            f"Fewer than {SMALL_SAMPLE} animals in {{}}. The intervals allow for that, but a faulty curve or "
            "uneven scatter could go unnoticed."
        ),
        "exact": (
            "Lengths in {} lie exactly on the curve, so there is no scatter to give intervals or tests. They "
            "may be predictions, not measurements."
        ),
        "old_off_curve": (
            f"The oldest animals in {{}} lie over {OLD_MISFIT:.0%} off the curve on average. It follows the "
            "more abundant young, so do not rely on L∞. Compare lengths at observed ages, or the other "
            "curves."
        ),
        "no_interval": (
            f"No interval for {{}}: the curve rests on fewer than {LEAST_CLUSTERS} {clusters}, or on a "
            f"single one for part of its ages, so how much {clusters} differ is unknown. Pool groups, or "
            "sample more."
        ),
        "few_hauls": (
            f"Fewer than {FEW_CLUSTERS} {clusters} in {{}}. Intervals there are wide and rough, and a test "
            "between groups has little power: finding no difference does not show that there is none."
        ),
    }
    checks = {
        name: Check("warning" if found.any_curve else "failed", texts[name].format(named(sites, animals)))
        for name, sites in found.faults.items()
    }
    if few_ages := checks.pop("few_ages", None):
        # Both are the status “too few”, so they are one check.
        first = f"{checks['too_few'].text} " if "too_few" in checks else ""
        checks["too_few"] = Check(few_ages.status, first + few_ages.text)
    if found.every_curve and not {"unbounded", "extrapolated", "loose", "old_off_curve", "no_interval"} & set(
        checks
    ):
        checks["asymptote"] = Check(
            "ok", "Growth levels off within reach of the data, so L∞ is well bounded."
        )
    return checks


def _scatter_with_length(trend: ScatterTrend, *, lognormal: bool) -> Check:
    if not trend.clear:
        return Check("ok", "The scatter about the curve shows no clear trend with length.")
    power, better = trend.power, trend.better_errors(lognormal=lognormal)
    other = f" {better.capitalize()} errors may suit these data better." if better else ""
    return Check(
        "warning",
        f"{'Relative scatter' if lognormal else 'Scatter'} {'grows' if power > 0 else 'shrinks'} with length "
        f"(as length to the power {number(power, 2)}). The table of parameters takes it as constant, so "
        f"quote the headline's limits or the bootstrap's.{other}",
    )


def _scatter_between_sites(test: ScatterBetweenSites, animals: AnimalsSummary) -> Check:
    if test.ratio < 1.25 or test.p >= 0.05:
        return Check("ok", "The groups scatter alike, as the tests between them assume.")
    return Check(
        "warning",
        f"Lengths scatter {number(test.ratio, 2)} times as much in {named([test.widest], animals)} as in the "
        "tightest group. Tests between groups assume one variance, so treat a borderline p-value with care; "
        "each group's own intervals hold.",
    )


def _shape(p: float) -> Check:
    if p >= 0.01:
        return Check("ok", "The curve follows the mean length at each age.")
    return Check(
        "warning",
        f"Mean length at some ages lies off the curve by more than chance ({p_statement(p)}). The curve may "
        "be the wrong shape, or year classes or samples may differ; the intervals are then too narrow. "
        "Compare the other curves and look at the residuals.",
    )


def _outliers(wild: Outliers, animals: AnimalsSummary) -> Check:
    elapsed = f"after {wild.age:g} {animals.units['age'] or 'units of time'}"
    when = elapsed if animals.tagged else f"at age {wild.age:g}"
    where = "" if wild.site == POOLED else f" in {named([wild.site], animals)}"
    return Check(
        "warning",
        f"{counted(wild.count, 'animal lies', 'animals lie')} very far from the curve; "
        f"{'it' if wild.count == 1 else 'the farthest'} has a length of "
        f"{measured(wild.length, animals.units['length'])} {when}{where}. "
        "Check for a slip in typing, units or ageing. All are fitted.",
    )
