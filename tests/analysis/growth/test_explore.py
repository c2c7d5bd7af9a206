import numpy as np
import pandas as pd
from pytest import approx
from scipy import stats

from tests.analysis.growth.simulated import fish, run

ROWS = pd.concat([fish(30, "Zante"), fish(7, "Elba"), fish(1, "Islet")])


def test_age_and_length_are_described_by_site_and_in_total():
    table = run("explore", ROWS).tables["samples"].set_index("site")
    assert table["n"].to_dict() == {"Elba": 7, "Islet": 1, "Zante": 30, "all": 38}
    for site, rows in {"Elba": ROWS[ROWS["site"] == "Elba"], "all": ROWS}.items():
        for name, ends in {"age": ["youngest", "oldest"], "length": ["shortest", "longest"]}.items():
            values, row = rows[name].to_numpy(), table.loc[site]
            limits = stats.ttest_1samp(values, 0).confidence_interval()
            parts = [f"{name}_{part}" for part in ("mean", "sd", "median", "low", "high")]
            expected = [
                values.mean(),
                values.std(ddof=1),
                np.median(values),
                *limits,
                min(values),
                max(values),
            ]
            assert list(row[parts + ends]) == approx(expected)
    assert table.loc["Islet", ["length_sd", "length_low"]].isna().all()


def test_fish_in_hauls_get_no_interval_that_takes_them_as_independent():
    table = run("explore", ROWS.assign(haul=np.arange(len(ROWS)) % 5)).tables["samples"]
    assert table.filter(regex="_low|_high").isna().all(axis=None)
    assert table["length_mean"].notna().all()
