"""Written by `python -m commands.signatures > catchlight.pyi`. Do not edit."""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

from analysis.errors import InputError
from commands.functions import Data
from commands.notebook import Result

__all__ = ["InputError", "Result", "__version__", "diurnal", "growth", "summary", "weights"]
__version__: str

Value: TypeAlias = str | float

def weights(
    file: Data | Sequence[Data],
    /,
    *,
    count: str | None = None,
    weight: str | None = None,
    species: str | None = None,
    region: str | None = None,
    period: str | None = None,
    treatment: str | None = None,
    taxon: str | None = None,
    sample: str | None = None,
    plot: str | None = None,
    where: Value | Iterable[Value] | None = None,
    polygon: Value | Iterable[Value] | None = None,
    polygon_lon: Value | None = None,
    polygon_lat: Value | None = None,
    seed: int | None = 1,
    paper_method: bool | None = False,
    weight_unit: Value | None = None,
    only: Value | None = None,
    in_region: Value | None = None,
    before: Value | Iterable[Value] | None = None,
    after: Value | Iterable[Value] | None = None,
    treated: Value | Iterable[Value] | None = None,
    controls: Value | Iterable[Value] | None = None,
    baseline: Literal["own", "shared"] | None = "own",
    level: float | None = 0.1,
    fit_level: float | None = 0.1,
    min_samples: int | None = 5,
    sets: int | None = 9999,
    all_species: bool | None = False,
    recovery: bool | None = False,
    plan: bool | None = False,
    drop: float | None = 20,
    join: Data | Iterable[Data] | None = None,
    hauls: Data | None = None,
    add: Data | Iterable[Data] | None = None,
    encoding: Value | None = None,
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_line: int | None = None,
    sheet: Value | None = None,
    table: Value | Iterable[Value] | None = None,
    hauls_sheet: Value | None = None,
    join_sheet: Value | Iterable[Value] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    time_format: Literal["hhmm", "hhmmss", "hh.mm", "hours", "days"] | None = None,
    longitudes: Literal["west", "east"] | None = None,
    missing: Value | Iterable[Value] | None = None,
    as_written: Value | Iterable[Value] | None = None,
    undo: Value | Iterable[Value] | None = None,
    on: Value | Iterable[Value] | None = None,
    wide: Value | Iterable[Value] | None = None,
    wide_as: Literal["species", "length"] | None = None,
    wide_blank: Literal["zero", "missing"] | None = None,
    layout: Value | None = None,
    haul_validity: Value | Iterable[Value] | None = None,
) -> Result:
    """Did the size of the animals change? From counts and total weights.

    `file` is a path or a pandas DataFrame, or a list of those that make one survey. With no column
    option, the columns are guessed from the headers; once you name one, only those you name count.
    Raises InputError on bad input.

    Args:
        count: The column with the number of animals in each sample. Give 1 if each row is one animal.
        weight: The column with their total weight.
        species: The column naming the species.
        region: The column naming regions that are analysed apart.
        period: The column that tells before from after, such as the year. Its values are the replicates.
        treatment: The column that tells treated samples from controls, such as passes or strata.
        taxon: The column that groups species, to colour plots.
        sample: The column naming each sample. Single animals are added up by it.
        plot: The column naming each sample's plot. Plots are then the replicates.
        where: Keep only matching rows: sex=F, STRAT=463,464, YEAR=1982..1986.
        polygon: An area, as NAME: LON LAT, LON LAT, LON LAT. The map on the Data page draws one. Rows gain
            the column “Drawn area”, with that name or “outside”, for a filter, site or treatment.
        polygon_lon: The column of longitudes that places rows in an area, if not the likeliest.
        polygon_lat: The column of latitudes that places rows in an area, if not the likeliest.
        seed: Starts the random numbers; the same seed repeats a result.
        paper_method: Also show the paper's own bands, limits, tests and estimators, as for a class. The
            answers stay the same.
        weight_unit: The unit that the file's weights are in, and so the results.
        only: The one species to look at closely.
        in_region: The one region to look at closely.
        before: The values of the period that mean before: labels, or a range such as 1982..1986.
        after: The values of the period that mean after: labels, or a range such as 1987..1993.
        treated: The values of the treatment that were disturbed or protected. They are pooled.
        controls: The values of the treatment that were left alone, or “others” for all the rest.
        baseline: Whether treated samples and controls each have their own before samples, or share all.
        level: A p-value below this counts as a change.
        fit_level: A goodness-of-fit p-value below this rejects the gamma model.
        min_samples: The fewest usable samples that a case needs in a period.
        sets: How many data sets each test simulates.
        all_species: Test every species, even though one is chosen.
        recovery: Follow one species' weight across periods and treatments.
        plan: Find how many samples a new survey of one species would need.
        drop: The drop in mean weight to detect, in per cent.
        join: A lookup table whose columns are added, matched on the names the two share.
        hauls: A separate table with a row for each haul.
        add: A file of further rows, such as next year's, for the tables that have the same columns.
        encoding: The text encoding, such as utf-8 or cp1252.
        delimiter: What separates the columns.
        decimal: The decimal mark.
        header_line: The line that holds the column names.
        sheet: The one table to read: a sheet, a file in a zip archive or an R data frame.
        table: What one of several tables holds, as NAME=KIND or NAME=KIND:KEY. KIND is hauls, catches,
            lengths, specimens, ages, species, strata, lookup or unused.
        hauls_sheet: The sheet that holds the haul table, in the haul file or else in the main file.
        join_sheet: A sheet that holds a lookup table, in a lookup file or else in the main file.
        date_order: The order of day, month and year in dates such as 01/02/2024.
        time_format: What a time written as a bare number means: 235, 23500, 2.35, 2.58 hours or 0.108 days.
        longitudes: The side of Greenwich on which longitudes lie, where none of them has a sign.
        missing: A further code that means missing.
        as_written: A column to take as it is written: NA and U stay labels, and no total, rate or mix of
            units is put right.
        undo: The id of a rule to turn off, so that it puts nothing right in these data.
        on: The key of a lookup table, as COLUMN or COLUMN=LOOKUP_COLUMN.
        wide: In a table with a column per species or length class: such a column, or FIRST..LAST.
        wide_as: What the columns of a wide table stand for.
        wide_blank: What a blank cell in a wide table means.
        layout: The agency's layout to read by, such as dfo-maritimes, though every column is named.
        haul_validity: For DATRAS files: the HaulVal codes to use, such as V,A. Only V unless given.
    """

def diurnal(
    file: Data | Sequence[Data],
    /,
    *,
    count: str | None = None,
    date: str | Iterable[str] | None = None,
    time: str | None = None,
    lon: str | None = None,
    lat: str | None = None,
    effort: str | None = None,
    width: str | None = None,
    depth: str | None = None,
    year: str | None = None,
    season: str | None = None,
    haul: str | Iterable[str] | None = None,
    species: str | None = None,
    length: str | None = None,
    within: str | None = None,
    weight: str | None = None,
    stratum: str | None = None,
    stratum_area: str | None = None,
    where: Value | Iterable[Value] | None = None,
    polygon: Value | Iterable[Value] | None = None,
    polygon_lon: Value | None = None,
    polygon_lat: Value | None = None,
    seed: int | None = 1,
    paper_method: bool | None = False,
    measure: Literal["count", "weight"] | None = "count",
    clock: Value | None = None,
    effort_unit: Value | None = None,
    effort_per: float | None = 1,
    width_unit: Literal["m", "dm", "ft"] | None = None,
    area_unit: Literal["km2", "nmi2", "ha", "m2"] | None = None,
    weight_unit: Literal["g", "kg", "lb", "t"] | None = None,
    length_unit: Literal["mm", "cm", "m"] | None = None,
    only: Value | None = None,
    lengths: Value | None = None,
    breaks: Value | Iterable[Value] | None = None,
    seasons: Value | Iterable[Value] | None = None,
    years: Value | Iterable[Value] | None = None,
    skip_years: Value | Iterable[Value] | None = None,
    shared_strata: bool | None = False,
    shape: Literal["logistic", "sinusoid", "sun"] | None = "logistic",
    beta: Value | None = "free",
    alpha: Value | None = "2",
    a0: Value | None = "-5",
    zeros: Literal["a", "b", "c", "d", "e", "f", "g"] | None = "e",
    pooled: bool | None = False,
    apart: bool | None = False,
    adjust_to: Literal["noon", "midnight"] | None = "noon",
    all_species: bool | None = False,
    replicas: int | None = 1000,
    join: Data | Iterable[Data] | None = None,
    hauls: Data | None = None,
    add: Data | Iterable[Data] | None = None,
    encoding: Value | None = None,
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_line: int | None = None,
    sheet: Value | None = None,
    table: Value | Iterable[Value] | None = None,
    hauls_sheet: Value | None = None,
    join_sheet: Value | Iterable[Value] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    time_format: Literal["hhmm", "hhmmss", "hh.mm", "hours", "days"] | None = None,
    longitudes: Literal["west", "east"] | None = None,
    missing: Value | Iterable[Value] | None = None,
    as_written: Value | Iterable[Value] | None = None,
    undo: Value | Iterable[Value] | None = None,
    on: Value | Iterable[Value] | None = None,
    wide: Value | Iterable[Value] | None = None,
    wide_as: Literal["species", "length"] | None = None,
    wide_blank: Literal["zero", "missing"] | None = None,
    layout: Value | None = None,
    haul_validity: Value | Iterable[Value] | None = None,
) -> Result:
    """Does time of day bias the catches, and does it pay to adjust?

    `file` is a path or a pandas DataFrame, or a list of those that make one survey. With no column
    option, the columns are guessed from the headers; once you name one, only those you name count.
    Raises InputError on bad input.

    Args:
        count: The column with the number caught.
        date: The column with the date (and perhaps the time), or three: year, month, day.
        time: The column with the time of day, if the date lacks it.
        lon: The column with the longitude in decimal degrees, east positive.
        lat: The column with the latitude in decimal degrees, north positive.
        effort: The column with the distance or duration towed, or the area swept.
        width: The column with the width that the trawl swept, or one number for all hauls.
        depth: The column with the depth.
        year: The column with the survey year, for surveys that run over New Year.
        season: The column naming the season or quarter.
        haul: The columns that identify a haul.
        species: The column naming the species.
        length: The column with the length, or the lower bound of the length class.
        within: Compare hauls only within a day and a value of this column, such as the vessel.
        weight: The column with the weight caught. Beside a positive one, a count of 0 is unknown.
        stratum: The column naming each haul's stratum, for the stratified index.
        stratum_area: The column with the area of each haul's stratum, in any one unit.
        where: Keep only matching rows: sex=F, STRAT=463,464, YEAR=1982..1986.
        polygon: An area, as NAME: LON LAT, LON LAT, LON LAT. The map on the Data page draws one. Rows gain
            the column “Drawn area”, with that name or “outside”, for a filter, site or treatment.
        polygon_lon: The column of longitudes that places rows in an area, if not the likeliest.
        polygon_lat: The column of latitudes that places rows in an area, if not the likeliest.
        seed: Starts the random numbers; the same seed repeats a result.
        paper_method: Also show the paper's own bands, limits, tests and estimators, as for a class. The
            answers stay the same.
        measure: Whether the curve, the catch ratio and the index are of numbers or of weight.
        clock: The clock of the file's times: utc, solar, a zone such as Europe/Oslo, or +01:00.
        effort_unit: The unit of the effort column, such as nmi, km or ha. By default its header's.
        effort_per: Give catches per this much effort, such as 60 to turn minutes into hours.
        width_unit: The unit of the width swept, for the total. By default its header's.
        area_unit: The unit of the strata's areas, for the total. By default their header's.
        weight_unit: The unit of the catch weights, to give tonnes. By default their header's.
        length_unit: The unit of the length column. By default its header's, or else cm.
        only: The species to count. Hauls without it are zeros.
        lengths: The lengths to count, in cm: 0..19 means under 20, and 45.. means 45 and over.
        breaks: The lengths in cm at which each new length group starts; by default 16,23,32,45.
        seasons: The seasons to analyse: values of the season column, or else quarters 1 to 4.
        years: The survey years to analyse, such as 2018 or 1990..1999.
        skip_years: Years to leave out of the test of year differences.
        shared_strata: Keep the index to the strata that have hauls in every year, so that years compare.
        shape: The curve: a day and a night level (logistic), a smooth wave (sinusoid), or two levels that
            follow the sun's altitude (sun).
        beta: The hour at which the logistic curve is halfway from night to day, or free.
        alpha: How fast the logistic curve changes, or free. At 2 the change takes about 3 hours.
        a0: The sun's altitude in degrees at which the sun curve is halfway, or free.
        zeros: Which zero catches the curve uses; the catch ratio and the index use them all. As a flag: a
            drops all, b keeps all, and the rest keep the days on which any (c), 25% (d), 50% (e), 75% (f)
            or all (g) of the hauls caught some.
        pooled: Adjust every year with one D and one catch ratio, even if the years differ.
        apart: Resample day and night residuals apart. The calibrated intervals already allow for noisier
            nights, so this mainly changes the published ones.
        adjust_to: The level to adjust catches to. Midnight suits species caught best at night.
        all_species: Also give every species' index and curve, and its cycle by season and length.
        replicas: How many times the bootstrap resamples.
        join: A lookup table whose columns are added, matched on the names the two share.
        hauls: A separate table with a row for each haul.
        add: A file of further rows, such as next year's, for the tables that have the same columns.
        encoding: The text encoding, such as utf-8 or cp1252.
        delimiter: What separates the columns.
        decimal: The decimal mark.
        header_line: The line that holds the column names.
        sheet: The one table to read: a sheet, a file in a zip archive or an R data frame.
        table: What one of several tables holds, as NAME=KIND or NAME=KIND:KEY. KIND is hauls, catches,
            lengths, specimens, ages, species, strata, lookup or unused.
        hauls_sheet: The sheet that holds the haul table, in the haul file or else in the main file.
        join_sheet: A sheet that holds a lookup table, in a lookup file or else in the main file.
        date_order: The order of day, month and year in dates such as 01/02/2024.
        time_format: What a time written as a bare number means: 235, 23500, 2.35, 2.58 hours or 0.108 days.
        longitudes: The side of Greenwich on which longitudes lie, where none of them has a sign.
        missing: A further code that means missing.
        as_written: A column to take as it is written: NA and U stay labels, and no total, rate or mix of
            units is put right.
        undo: The id of a rule to turn off, so that it puts nothing right in these data.
        on: The key of a lookup table, as COLUMN or COLUMN=LOOKUP_COLUMN.
        wide: In a table with a column per species or length class: such a column, or FIRST..LAST.
        wide_as: What the columns of a wide table stand for.
        wide_blank: What a blank cell in a wide table means.
        layout: The agency's layout to read by, such as dfo-maritimes, though every column is named.
        haul_validity: For DATRAS files: the HaulVal codes to use, such as V,A. Only V unless given.
    """

def growth(
    file: Data | Sequence[Data],
    /,
    *,
    age: str | None = None,
    length: str | None = None,
    weight: str | None = None,
    site: str | None = None,
    within: str | None = None,
    year: str | None = None,
    species: str | None = None,
    released: str | None = None,
    recaptured: str | None = None,
    at_large: str | None = None,
    haul: str | Iterable[str] | None = None,
    frequency: str | None = None,
    where: Value | Iterable[Value] | None = None,
    polygon: Value | Iterable[Value] | None = None,
    polygon_lon: Value | None = None,
    polygon_lat: Value | None = None,
    seed: int | None = 1,
    paper_method: bool | None = False,
    t0: Literal["free", "0", 0] | None = "free",
    form: Literal["standard", "log", "omega", "c"] | None = "standard",
    random: Value | Iterable[Value] | None = None,
    diagonal: bool | None = False,
    covariate: Value | Iterable[Value] | None = None,
    variance: Value | Iterable[Value] | None = None,
    ar1: bool | None = False,
    preset: Literal["standard", "c", "both"] | None = None,
    site_covariate: Value | Iterable[Value] | None = None,
    ladder: bool | None = False,
    criterion: Literal["aic", "bic"] | None = "aic",
    bootstrap_test: bool | None = False,
    bootstrap_sets: int | None = 199,
    ageing: Literal["random", "by-length"] | None = "random",
    length_class: float | None = None,
    sampling_weight: Value | None = None,
    month: Value | None = None,
    date: Value | None = None,
    birthday: Value | None = "01-01",
    only: Value | None = None,
    all_species: bool | None = False,
    sites: Value | Iterable[Value] | None = None,
    many_sites: bool | None = False,
    length_unit: Value | None = None,
    age_unit: Value | None = None,
    curve: Literal["vbgf", "gompertz", "logistic", "richards"] | None = "vbgf",
    errors: Literal["additive", "lognormal"] | None = "additive",
    linf_prior: Value | Iterable[Value] | None = None,
    l0_prior: Value | Iterable[Value] | None = None,
    prior_cv: float | None = 10,
    band: Literal["confidence", "prediction"] | None = "confidence",
    panels: bool | None = False,
    focus: Value | None = None,
    estimate_ages: bool | None = False,
    age_at: Value | Iterable[Value] | None = None,
    unaged: Value | None = None,
    replicas: int | None = 1000,
    join: Data | Iterable[Data] | None = None,
    hauls: Data | None = None,
    add: Data | Iterable[Data] | None = None,
    encoding: Value | None = None,
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_line: int | None = None,
    sheet: Value | None = None,
    table: Value | Iterable[Value] | None = None,
    hauls_sheet: Value | None = None,
    join_sheet: Value | Iterable[Value] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    time_format: Literal["hhmm", "hhmmss", "hh.mm", "hours", "days"] | None = None,
    longitudes: Literal["west", "east"] | None = None,
    missing: Value | Iterable[Value] | None = None,
    as_written: Value | Iterable[Value] | None = None,
    undo: Value | Iterable[Value] | None = None,
    on: Value | Iterable[Value] | None = None,
    wide: Value | Iterable[Value] | None = None,
    wide_as: Literal["species", "length"] | None = None,
    wide_blank: Literal["zero", "missing"] | None = None,
    layout: Value | None = None,
    haul_validity: Value | Iterable[Value] | None = None,
) -> Result:
    """How does growth differ between sites, and why?

    `file` is a path or a pandas DataFrame, or a list of those that make one survey. With no column
    option, the columns are guessed from the headers; once you name one, only those you name count.
    Raises InputError on bad input.

    Args:
        age: The column with each animal's age.
        length: The column with each animal's length.
        weight: The column with each animal's own weight. Weight at length needs no ages.
        site: The column naming the site, or sex, or any grouping that gets its own curve.
        within: The column, such as sex, within whose values the sites are compared.
        year: The column with the year or date of capture, so that sites are compared in like years.
        species: The column naming the species.
        released: For tags: the column with the length at release.
        recaptured: For tags: the column with the length at recapture.
        at_large: For tags: the time between release and recapture, or two columns of dates.
        haul: The columns that name each fish's haul, or the fish where each has several lengths.
        frequency: The column that says how many animals of that age and length each row is.
        where: Keep only matching rows: sex=F, STRAT=463,464, YEAR=1982..1986.
        polygon: An area, as NAME: LON LAT, LON LAT, LON LAT. The map on the Data page draws one. Rows gain
            the column “Drawn area”, with that name or “outside”, for a filter, site or treatment.
        polygon_lon: The column of longitudes that places rows in an area, if not the likeliest.
        polygon_lat: The column of latitudes that places rows in an area, if not the likeliest.
        seed: Starts the random numbers; the same seed repeats a result.
        paper_method: Also show the paper's own bands, limits, tests and estimators, as for a class. The
            answers stay the same.
        t0: The age at length zero: estimated (fish) or fixed at 0 (corals).
        form: How the curve's rate is written: k, ln k, ω = k·L∞, or c = L∞·ln k.
        random: The parameters that vary at random between sites.
        diagonal: Take the random effects as uncorrelated.
        covariate: A site covariate, or sex, on a parameter, as PARAM=COLUMN or PARAM=COLUMN@CENTRE.
        variance: How scatter changes with length: power, exp, constpower, or two of them.
        ar1: Let residuals within a site correlate along age order.
        preset: One of two ready-made hierarchical models (Pignotti 2013), or both side by side.
        site_covariate: A site covariate, or sex, for a ready-made model or the search, as COLUMN[@CENTRE].
        ladder: Search for the best model: what varies by site, then the scatter, then the covariates.
        criterion: What the model search chooses by.
        bootstrap_test: Test each covariate by parametric bootstrap.
        bootstrap_sets: How many data sets the bootstrap test simulates.
        ageing: How fish were chosen for ageing. By length weights them to the measured lengths, and is
            chosen for you where the survey has a table of lengths.
        length_class: The width of the length classes from which fish were chosen for ageing.
        sampling_weight: The column that says how many fish each row stands for.
        month: The column with the month of capture, to add the time of year to whole ages.
        date: The column with the date of capture, to use in place of the month.
        birthday: The day on which every fish turns a year older, as MM-DD.
        only: The species to analyse.
        all_species: Also fit the curves of every species.
        sites: A site to analyse. With none named, every site is.
        many_sites: Fit every site, though there are many thousands of them.
        length_unit: The unit that the file's lengths are in, and so the results.
        age_unit: The unit of the file's ages or times at large, such as years or days.
        curve: The growth curve: von Bertalanffy (vbgf), Gompertz, logistic or Richards.
        errors: Scatter about the curve: the same at every length (additive) or in proportion to it.
        linf_prior: The largest size known for the species, in the file's unit, perhaps ± its SD. It becomes
            a normal prior for L∞, so prefer a typical large adult to a freak record. As a flag: SIZE or
            SIZE,SD.
        l0_prior: The size at hatching or birth, in the file's unit, perhaps ± its SD. It becomes a normal
            prior for the length at age 0. As a flag: SIZE or SIZE,SD.
        prior_cv: How sure a size given with no SD is: its SD, in percent. The truth should lie within twice
            this, 19 times in 20.
        band: What figures shade: where the curve lies (confidence) or where animals do (prediction).
        panels: Draw each site in a panel of its own.
        focus: The site for the four curves, the traditional plots and typed lengths.
        estimate_ages: Estimate an age for each animal that has only a length.
        age_at: Lengths to estimate an age for. As a flag: 12.5 or 30,45.
        unaged: A further column of lengths to estimate ages for, each by its own row's site.
        replicas: How many times the bootstrap resamples.
        join: A lookup table whose columns are added, matched on the names the two share.
        hauls: A separate table with a row for each haul.
        add: A file of further rows, such as next year's, for the tables that have the same columns.
        encoding: The text encoding, such as utf-8 or cp1252.
        delimiter: What separates the columns.
        decimal: The decimal mark.
        header_line: The line that holds the column names.
        sheet: The one table to read: a sheet, a file in a zip archive or an R data frame.
        table: What one of several tables holds, as NAME=KIND or NAME=KIND:KEY. KIND is hauls, catches,
            lengths, specimens, ages, species, strata, lookup or unused.
        hauls_sheet: The sheet that holds the haul table, in the haul file or else in the main file.
        join_sheet: A sheet that holds a lookup table, in a lookup file or else in the main file.
        date_order: The order of day, month and year in dates such as 01/02/2024.
        time_format: What a time written as a bare number means: 235, 23500, 2.35, 2.58 hours or 0.108 days.
        longitudes: The side of Greenwich on which longitudes lie, where none of them has a sign.
        missing: A further code that means missing.
        as_written: A column to take as it is written: NA and U stay labels, and no total, rate or mix of
            units is put right.
        undo: The id of a rule to turn off, so that it puts nothing right in these data.
        on: The key of a lookup table, as COLUMN or COLUMN=LOOKUP_COLUMN.
        wide: In a table with a column per species or length class: such a column, or FIRST..LAST.
        wide_as: What the columns of a wide table stand for.
        wide_blank: What a blank cell in a wide table means.
        layout: The agency's layout to read by, such as dfo-maritimes, though every column is named.
        haul_validity: For DATRAS files: the HaulVal codes to use, such as V,A. Only V unless given.
    """

def summary(
    file: Data | Sequence[Data],
    /,
    *,
    species: str | None = None,
    count: str | None = None,
    weight: str | None = None,
    length: str | None = None,
    specimen_species: str | None = None,
    specimen_length: str | None = None,
    own_weight: str | None = None,
    age: str | None = None,
    specimen_year: str | None = None,
    specimen_haul: str | Iterable[str] | None = None,
    frequency: str | None = None,
    haul: str | Iterable[str] | None = None,
    date: str | Iterable[str] | None = None,
    time: str | None = None,
    effort: str | None = None,
    width: str | None = None,
    lon: str | None = None,
    lat: str | None = None,
    stratum: str | None = None,
    stratum_area: str | None = None,
    depth: str | None = None,
    vessel: str | None = None,
    year: str | None = None,
    season: str | None = None,
    released: str | None = None,
    recaptured: str | None = None,
    at_large: str | None = None,
    where: Value | Iterable[Value] | None = None,
    polygon: Value | Iterable[Value] | None = None,
    polygon_lon: Value | None = None,
    polygon_lat: Value | None = None,
    seed: int | None = 1,
    min_hauls: int | None = None,
    measure: Literal["count", "weight"] | None = None,
    seasons: Value | Iterable[Value] | None = None,
    shared_strata: bool | None = False,
    clock: Value | None = None,
    effort_unit: Value | None = None,
    width_unit: Literal["m", "dm", "ft"] | None = None,
    area_unit: Literal["km2", "nmi2", "ha", "m2"] | None = None,
    weight_unit: Literal["g", "kg", "lb", "t"] | None = None,
    length_unit: Literal["mm", "cm", "m"] | None = None,
    age_unit: Value | None = None,
    ageing: Literal["random", "by-length"] | None = "random",
    specimen_length_unit: Value | None = None,
    join: Data | Iterable[Data] | None = None,
    hauls: Data | None = None,
    add: Data | Iterable[Data] | None = None,
    encoding: Value | None = None,
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header_line: int | None = None,
    sheet: Value | None = None,
    table: Value | Iterable[Value] | None = None,
    hauls_sheet: Value | None = None,
    join_sheet: Value | Iterable[Value] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    time_format: Literal["hhmm", "hhmmss", "hh.mm", "hours", "days"] | None = None,
    longitudes: Literal["west", "east"] | None = None,
    missing: Value | Iterable[Value] | None = None,
    as_written: Value | Iterable[Value] | None = None,
    undo: Value | Iterable[Value] | None = None,
    on: Value | Iterable[Value] | None = None,
    wide: Value | Iterable[Value] | None = None,
    wide_as: Literal["species", "length"] | None = None,
    wide_blank: Literal["zero", "missing"] | None = None,
    layout: Value | None = None,
    haul_validity: Value | Iterable[Value] | None = None,
) -> Result:
    """Every species at once: index, day and night, mean weight, growth and weight at length.

    `file` is a path or a pandas DataFrame, or a list of those that make one survey. Columns that
    you do not name are guessed from the headers. Raises InputError on bad input.

    Args:
        species: The column naming the species.
        count: The column with the number caught.
        weight: The column with the total weight of the animals counted.
        length: The column with the length, or the length class.
        specimen_species: For the specimens: the column naming the species.
        specimen_length: For the specimens: the column with each animal's length.
        own_weight: The column with each animal's own weight. Weight at length needs no ages.
        age: The column with each animal's age.
        specimen_year: For the specimens: the column with the year or date of capture, so that sites are
            compared in like years.
        specimen_haul: For the specimens: the columns that name each fish's haul, or the fish where each has
            several lengths.
        frequency: The column that says how many animals of that age and length each row is.
        haul: The columns that identify a haul.
        date: The column with the date (and perhaps the time), or three: year, month, day.
        time: The column with the time of day, if the date lacks it.
        effort: The column with the distance or duration towed, or the area swept.
        width: The column with the width that the trawl swept.
        lon: The column with the longitude in decimal degrees, east positive.
        lat: The column with the latitude in decimal degrees, north positive.
        stratum: The column naming each haul's stratum, for the stratified index.
        stratum_area: The column with the area of each haul's stratum, in any one unit.
        depth: The column with the depth.
        vessel: Compare hauls only within a day and a value of this column, such as the vessel.
        year: The column with the survey year, for surveys that run over New Year.
        season: The column naming the season or quarter.
        released: For tags: the column with the length at release.
        recaptured: For tags: the column with the length at recapture.
        at_large: For tags: the time between release and recapture, or two columns of dates.
        where: Keep only matching rows: sex=F, STRAT=463,464, YEAR=1982..1986.
        polygon: An area, as NAME: LON LAT, LON LAT, LON LAT. The map on the Data page draws one. Rows gain
            the column “Drawn area”, with that name or “outside”, for a filter, site or treatment.
        polygon_lon: The column of longitudes that places rows in an area, if not the likeliest.
        polygon_lat: The column of latitudes that places rows in an area, if not the likeliest.
        seed: Starts the random numbers; the same seed repeats a result.
        min_hauls: The fewest hauls that a species must be in to get a row. By default 20, or a tenth of a
            small survey's hauls.
        measure: What the index and the day-night ratio add up. By default the index is by weight and the
            ratio by number, as far as the survey recorded them.
        seasons: The seasons to analyse: values of the season column, or else quarters 1 to 4.
        shared_strata: Keep the index to the strata that have hauls in every year, so that years compare.
        clock: The clock of the file's times: utc, solar, a zone such as Europe/Oslo, or +01:00.
        effort_unit: The unit of the effort column, such as nmi, km or ha. By default its header's.
        width_unit: The unit of the width swept, for the total. By default its header's.
        area_unit: The unit of the strata's areas, for the total. By default their header's.
        weight_unit: The unit of the catch weights, to give tonnes. By default their header's.
        length_unit: The unit of the length column. By default its header's, or else cm.
        age_unit: The unit of the file's ages or times at large, such as years or days.
        ageing: How fish were chosen for ageing. By length weights them to the measured lengths, and is
            chosen for you where the survey has a table of lengths.
        specimen_length_unit: For the specimens: the unit that the file's lengths are in, and so the
            results.
        join: A lookup table whose columns are added, matched on the names the two share.
        hauls: A separate table with a row for each haul.
        add: A file of further rows, such as next year's, for the tables that have the same columns.
        encoding: The text encoding, such as utf-8 or cp1252.
        delimiter: What separates the columns.
        decimal: The decimal mark.
        header_line: The line that holds the column names.
        sheet: The one table to read: a sheet, a file in a zip archive or an R data frame.
        table: What one of several tables holds, as NAME=KIND or NAME=KIND:KEY. KIND is hauls, catches,
            lengths, specimens, ages, species, strata, lookup or unused.
        hauls_sheet: The sheet that holds the haul table, in the haul file or else in the main file.
        join_sheet: A sheet that holds a lookup table, in a lookup file or else in the main file.
        date_order: The order of day, month and year in dates such as 01/02/2024.
        time_format: What a time written as a bare number means: 235, 23500, 2.35, 2.58 hours or 0.108 days.
        longitudes: The side of Greenwich on which longitudes lie, where none of them has a sign.
        missing: A further code that means missing.
        as_written: A column to take as it is written: NA and U stay labels, and no total, rate or mix of
            units is put right.
        undo: The id of a rule to turn off, so that it puts nothing right in these data.
        on: The key of a lookup table, as COLUMN or COLUMN=LOOKUP_COLUMN.
        wide: In a table with a column per species or length class: such a column, or FIRST..LAST.
        wide_as: What the columns of a wide table stand for.
        wide_blank: What a blank cell in a wide table means.
        layout: The agency's layout to read by, such as dfo-maritimes, though every column is named.
        haul_validity: For DATRAS files: the HaulVal codes to use, such as V,A. Only V unless given.
    """
