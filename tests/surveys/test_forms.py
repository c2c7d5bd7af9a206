"""One simulated survey gives the same answers in every form, with its rows and columns in any order."""

import numpy as np
import pandas as pd
import pytest

from components.catalogue import analysis_named
from service.choices import completed_choices
from surveys.options import ReadOptions, Source
from surveys.read import read_survey
from tests.surveys.datras.exchange import DEFAULTS, KEY
from tests.surveys.files import saved
from tests.surveys.savers import text, workbook

APHIA = {"Cod": 126436, "Haddock": 126437, "Whiting": 126438}
HAUL = ["year", "haul"]


def simulate(seed):
    """Two years whose haul numbers restart. Large catches are sampled, and ageing is by length."""
    rng, place = np.random.default_rng(seed), np.arange(96)
    hauls = pd.DataFrame({"year": 2020 + place // 48, "haul": 1 + place % 48, "month": 2})
    hour, minutes = place % 8 * 3 + rng.integers(0, 3, 96), rng.choice([15, 30, 60], 96)
    hauls = hauls.assign(
        day=1 + place % 48 // 8, time=100 * hour + rng.integers(1, 60, 96), hours=minutes / 60
    )
    hauls = hauls.assign(lon=rng.uniform(2, 4, 96).round(3), lat=rng.uniform(56, 57, 96).round(3))
    catches = hauls[HAUL].assign(rate=minutes / 3 * np.where(abs(hour - 12) < 6, 2.5, 1))[place % 13 > 0]
    catches = catches.merge(pd.Series(list(APHIA), name="species"), how="cross")
    catches["measured"] = rng.poisson(catches["rate"] * rng.gamma(1, 0.5, len(catches)))
    catches = catches[catches["measured"] > 0].assign(factor=lambda frame: rng.choice([1, 1, 3], len(frame)))
    fish = catches.loc[catches.index.repeat(catches["measured"])].reset_index(drop=True)
    fish["age"] = np.minimum(rng.geometric(0.3, len(fish)), 10)
    fish["class"] = (60 * (1 - np.exp(-0.3 * fish["age"])) * rng.lognormal(0, 0.08, len(fish))).astype(int)
    fish["grams"] = (0.01 * fish["class"] ** 3 * fish["factor"]).round()
    fish["length_cm"] = fish["class"] + 0.5
    totals = fish.groupby([*HAUL, "species"], as_index=False).agg(
        count=("factor", "sum"), weight_g=("grams", "sum")
    )
    lengths = fish.groupby([*HAUL, "species", "class", "length_cm", "factor"], as_index=False).size()
    aged = fish[fish["year"] == 2020].groupby(["species", "class"]).head(4)
    return {
        "hauls": hauls.rename(columns={"hours": "duration_h"}),
        "catches": totals,
        "lengths": lengths.rename(columns={"size": "frequency"}),
        "aged": aged[[*HAUL, "species", "class", "length_cm", "age"]],
    }


def exchange_file(tables, shuffled):
    def block(kind, table, **fields):
        named = {"Year": table["year"], "HaulNo": table["haul"], **fields}
        if kind != "HH":
            named |= {"SpecCode": table["species"].map(APHIA), "LngtClass": table["class"]}
        return text(shuffled(pd.DataFrame({"RecordType": kind} | KEY | DEFAULTS[kind] | named)))

    hauls, aged, hl = tables["hauls"], tables["aged"], tables["lengths"].merge(tables["catches"])
    when = {"Day": hauls["day"], "TimeShot": hauls["time"], "HaulDur": (60 * hauls["duration_h"]).astype(int)}
    return (
        block("HH", hauls, ShootLong=hauls["lon"], ShootLat=hauls["lat"], **when)
        + block("HL", hl, HLNoAtLngt=hl["frequency"], SubFactor=hl["factor"], CatCatchWgt=hl["weight_g"])
        + block("CA", aged, AgeRings=aged["age"])
    )


def source(form, analysis, tables, folder, rng):
    def shuffled(table):
        table = table.drop(columns=["class", "factor"], errors="ignore")
        return table.iloc[rng.permutation(len(table)), rng.permutation(table.shape[1])]

    def file(name, table):
        return saved(folder, text(shuffled(table)), f"{name}.csv")

    hauls, catches = tables["hauls"], tables["catches"]
    own = tables["aged"] if analysis == "growth" else catches
    if form == "DATRAS":
        return Source(saved(folder, exchange_file(tables, shuffled)))
    if form == "workbook":
        return Source(
            saved(folder, workbook({name: shuffled(each) for name, each in tables.items()}), "a.xlsx")
        )
    if form == "files together":
        first, *others = (file(name, tables[name]) for name in rng.permutation(list(tables)))
        return Source(first, others=tuple(others))
    if form == "--hauls":
        return Source(file("own", own), hauls=file("hauls", hauls))
    if form == "--join":
        codes = pd.DataFrame({"species_code": APHIA.values(), "common_name": APHIA.keys()})
        coded = own.assign(species=own["species"].map(APHIA)).rename(columns={"species": "species_code"})
        return Source(file("own", coded), joins=(file("codes", codes),), hauls=file("hauls", hauls))
    if form == "flat":
        # A haul that caught nothing has a row with no species.
        flat = hauls.merge(own, how="inner" if analysis == "growth" else "left")
        return Source(file("flat", flat.fillna({"count": 0, "weight_g": 0})))
    wide = catches.rename(columns={"count": "n", "weight_g": "g"}).pivot(index=HAUL, columns="species")
    wide.columns = [f"{species}_{measure}" for measure, species in wide.columns]
    table = hauls.join(wide, on=HAUL).fillna(0)
    return Source(file("wide", table), options=ReadOptions(wide=tuple(wide.columns)))


def answers(analysis, survey, **given):
    analysis, given = analysis_named(analysis), {"only": "Cod", **given}
    settings = analysis.settings.parse(completed_choices(analysis.name, survey, given, guess=True))
    step = analysis.steps[0]
    return step.run(data := step.tidier(survey, settings), settings).tables, data


def curve_and_zeros(survey, **given):
    tables, data = answers("diurnal", survey, clock="utc", **given)
    curve = tables["curve"].iloc[0]
    return [len(data.hauls), *tables["data"].iloc[0], *curve[["d", "d_se", "catch_ratio", "catch_ratio_low"]]]


def gamma_fit(survey):
    tables, data = answers("weights", survey, period="year", before=["2020"], after=["2021"])
    # These limits are simulated from a stream that the species' name seeds, and DATRAS has its own names.
    exact = [table.drop(columns=["low", "high"] * (name == "parameters")) for name, table in tables.items()]
    return [len(data.rows), *np.concatenate([each.select_dtypes(float).to_numpy().ravel() for each in exact])]


def growth_fit(survey, **given):
    fit = answers("growth", survey, month=None, **given)[0]["fits"].iloc[-1]
    return fit[["n", "linf", "k", "t0", "linf_se"]].tolist()


WHOLE = ("files together", "workbook", "DATRAS")
PLAIN = (*WHOLE, "--hauls", "--join", "flat")
QUESTIONS = {
    "day and night": ("diurnal", curve_and_zeros, (*PLAIN, "wide")),
    "a length group": ("diurnal", lambda survey: curve_and_zeros(survey, lengths="0..29"), WHOLE),
    "weights": ("weights", gamma_fit, (*PLAIN, "wide")),
    "growth": ("growth", lambda survey: growth_fit(survey, ageing="random"), PLAIN),
    "growth, weighted by default": ("growth", lambda survey: growth_fit(survey, length_class=1), WHOLE),
}


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3))])
@pytest.mark.parametrize("question", QUESTIONS)
def test_every_form_gives_the_same_answer(tmp_path, question, seed):
    analysis, answer, forms = QUESTIONS[question]
    tables, rng = simulate(seed), np.random.default_rng(seed)
    found = {form: answer(read_survey(source(form, analysis, tables, tmp_path, rng))) for form in forms}
    assert np.isfinite(found[forms[0]]).sum() >= 5
    assert found == {form: pytest.approx(found[forms[0]], rel=1e-5, nan_ok=True) for form in forms}


def test_the_answers_are_those_of_the_simulation(tmp_path):
    tables = simulate(1)
    survey = read_survey(source("files together", "diurnal", tables, tmp_path, np.random.default_rng(1)))
    cod = tables["lengths"].query("species == 'Cod'").eval("caught = frequency * factor")
    for lengths, rows in ((None, cod), ("0..29", cod[cod["class"] < 30])):
        expected = [96, 96, len(rows[HAUL].drop_duplicates()), rows["caught"].sum()]
        assert curve_and_zeros(survey, lengths=lengths)[:4] == pytest.approx(expected)
