from types import SimpleNamespace

from pages.data import decisions
from surveys.read_log import ReadLog


def test_a_fault_in_checking_the_survey_costs_only_the_list(monkeypatch):
    monkeypatch.setattr(decisions, "decisions_if_ready", lambda *_: 1 / 0)
    dataset = SimpleNamespace(id="a", manifest=SimpleNamespace(reading={}, answers=()))
    card = decisions.decisions_card(dataset, SimpleNamespace(log=ReadLog()), None)
    assert "This list may be incomplete" in str(card)
