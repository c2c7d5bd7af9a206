import numpy as np
import pandas as pd
import pytest

from analysis.results import HEADLINE, Check, Result, Verdict
from commands.readable import print_result


@pytest.fixture
def printed(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")

    def show(**parts):
        print_result(Result(**parts), with_tables=True)
        return capsys.readouterr().out

    return show


def test_the_headline_comes_first(printed):
    text = printed(verdicts={"other": Verdict("Later."), HEADLINE: Verdict("First.", "D = 1.39")})
    assert text.split() == ["First.", "D", "=", "1.39", "Later."]


def test_users_text_is_neither_markup_nor_escapes(printed):
    name = "[/red]:fish:\x1b[2J\x07"
    text = printed(
        tables={"cases": pd.DataFrame({name: [name]})},
        verdicts={HEADLINE: Verdict(name, name)},
        checks={"a": Check("warning", name)},
        notes=(name,),
    )
    assert text.count(r"[/red]:fish:\x1b[2J\x07") == 6
    assert "\x1b" not in text


def test_a_wide_table_continues_below_with_no_number_cut(printed):
    frame = pd.DataFrame(
        {"site": ["north", "south"]} | {f"value_{i}": [1000.5 + 2 * i, 0.25] for i in range(20)}
    )
    text = printed(tables={"fits": frame})
    assert max(map(len, text.splitlines())) <= 60
    assert all(f"value_{i}" in text.split() for i in range(20))
    assert text.split().count("0.2500") == 20
    assert text.count("north") == text.count("site") > 1


def test_numbers_are_worded_by_kind(printed):
    frame = pd.DataFrame(
        {"year": [1982], "p_fit": [1e-9], "high": [np.inf], "aic": [35123.456], "k": [0.123456]}
    )
    assert printed(tables={"t": frame}).split()[-6:] == ["1982", "<", "0.001", "∞", "35123.46", "0.1235"]


def test_a_long_table_says_how_much_is_not_shown(printed):
    assert "and 490 more rows" in printed(tables={"bands": pd.DataFrame({"age": range(500)})})
