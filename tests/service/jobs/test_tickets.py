import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from analysis.errors import InputError
from service.jobs.tickets import (
    DIED,
    LOADING_SECONDS,
    MOST_TICKETS_EACH,
    OWN_UNWATCHED_SECONDS,
    SILENT_SECONDS,
    TURN_SECONDS,
    UNWATCHED_KEPT_SECONDS,
    UNWATCHED_SECONDS,
    Capacity,
    Job,
    Lane,
    Runner,
    State,
)

ONE_EACH, TWO_EACH = Capacity(steps=2, steps_each=1, runners=3), Capacity(steps=3, steps_each=2, runners=3)


def job(visitor, step="simulation"):
    return Job(title="Simulating", visitor=visitor, workspace=visitor, dataset="d", step=step)


def with_runners(count):
    return State(runners={f"r{i}": Runner(seen=0) for i in range(count)})


def test_visitors_take_turns_however_much_the_first_asked_for():
    state = with_runners(1)
    state.watch("a", {f"a{i}": job("anna") for i in range(3)}, (), 1)
    state.watch("b", {"b0": job("bjorn"), "b1": job("bjorn")}, (), 2)
    state.watch("c", {"c0": job("cai")}, (), 3)
    served = []
    for now in range(4, 10):
        served.append(state.claim("r0", ONE_EACH, now)[0])
        state.finish("r0", None, now)
    assert served == ["a0", "b0", "c0", "a1", "b1", "a2"]


def test_one_visitor_cannot_fill_every_slot():
    state = with_runners(2)
    state.watch("a", {"a0": job("anna"), "a1": job("anna")}, (), 1)
    assert state.claim("r0", ONE_EACH, 2)[0] == "a0"
    assert state.claim("r1", ONE_EACH, 2) is None
    state.watch("b", {"b0": job("bjorn")}, (), 3)
    assert state.claim("r1", ONE_EACH, 4)[0] == "b0"


def lanes(visitor, count):
    return {f"lane{i}": job(visitor).model_copy(update={"lane": Lane(i, count)}) for i in range(count)}


def test_a_lane_gives_its_runner_to_another_visitor_and_then_goes_on():
    state, one = with_runners(1), Capacity(steps=1, steps_each=1, runners=1)
    state.watch("a", lanes("anna", 2), (), 0)
    assert state.claim("r0", one, 0)[0] == "lane0"
    assert not state.end_turn("r0", one, 2 * TURN_SECONDS)
    state.watch("b", {"b0": job("bjorn")}, (), 0)
    assert not state.end_turn("r0", one, TURN_SECONDS / 2)
    assert state.end_turn("r0", one, TURN_SECONDS)
    served, now = [], TURN_SECONDS
    for _ in range(3):
        state.finish("r0", None, now)
        served.append(state.claim("r0", one, now)[0])
    assert served == ["b0", "lane0", "lane1"]


def test_identical_requests_share_a_run_that_ends_when_the_last_leaves():
    state = with_runners(2)
    state.watch("a", {"same": job("anna")}, (), 1)
    state.claim("r0", TWO_EACH, 1)
    state.watch("b", {"same": job("bjorn")}, (), 2)
    assert state.claim("r1", TWO_EACH, 2) is None
    state.watch("a", {}, (), 3)
    assert state.ticket_of("r0").job.visitor == "bjorn"
    state.watch("b", {}, (), 4)
    assert state.ticket_of("r0") is None


def test_a_cancelled_run_does_not_end_the_run_that_replaced_it():
    state = with_runners(2)
    for runner in ("r0", "r1"):
        state.watch("a", {}, (), 1)
        state.watch("a", {"key": job("anna")}, (), 1)
        state.claim(runner, TWO_EACH, 1)
    state.finish("r0", "The job was cancelled.", 2)
    assert state.ticket_of("r1").state == "running"


def test_a_silent_runner_fails_its_job_and_a_new_request_runs_it_again():
    state = with_runners(1)
    state.watch("a", {"key": job("anna")}, (), 0)
    state.claim("r0", ONE_EACH, 0)
    state.tidy_up([], SILENT_SECONDS + 1)
    assert (state.tickets["key"].message, state.runners) == (DIED, {})
    state.watch("a", {"key": job("anna")}, (), SILENT_SECONDS + 2)
    assert state.queue(SILENT_SECONDS + 2) == ["key"]


def test_a_runner_is_given_longer_to_load_but_not_for_ever():
    state = State(runners={"r0": Runner(seen=0, loading=True)})
    state.tidy_up([], SILENT_SECONDS + 1)
    assert list(state.runners) == ["r0"]
    state.tidy_up([], LOADING_SECONDS + 1)
    assert state.runners == {}


def test_a_visitor_cannot_queue_without_end():
    state = State()
    state.watch("a", {str(i): job("anna") for i in range(MOST_TICKETS_EACH)}, (), 0)
    with pytest.raises(InputError, match="waiting already"):
        state.watch("another tab", {"more": job("anna")}, (), 0)


def with_running(*visitors):
    state = with_runners(3)
    for place, visitor in enumerate(visitors):
        state.watch(visitor, {visitor: job(visitor)}, (), 0)
        state.claim(f"r{place}", ONE_EACH, 0)
    return state


@pytest.mark.parametrize(
    ("running", "newcomer", "now", "after"),
    [
        (["anna"], "anna", OWN_UNWATCHED_SECONDS - 1, "running"),
        (["anna"], "anna", OWN_UNWATCHED_SECONDS, "waiting"),
        (["anna"], "cai", 100, "running"),
        (["anna", "bjorn"], "cai", UNWATCHED_SECONDS - 1, "running"),
        (["anna", "bjorn"], "cai", UNWATCHED_SECONDS, "waiting"),
        (["anna", "bjorn"], "bjorn", 100, "running"),
    ],
)
def test_an_unwatched_job_gives_way_only_if_that_lets_another_start(running, newcomer, now, after):
    state = with_running(*running)
    state.watch("new tab", {"new": job(newcomer)}, (), now)
    state.give_way("r0", ONE_EACH, now)
    assert state.tickets["anna"].state == after
    assert state.queue(now) == ["new"]


def test_a_watched_job_never_gives_way_and_a_forgotten_one_is_dropped():
    state = with_running("anna")
    state.watch("new tab", {"new": job("anna")}, (), 20)
    state.note_watcher("anna", 20)
    state.give_way("r0", ONE_EACH, 21)
    assert state.tickets["anna"].state == "running"
    state.runners["r0"].seen = later = 20 + UNWATCHED_KEPT_SECONDS
    state.tidy_up([], later)
    assert list(state.tickets) == ["anna"]


def test_a_shared_run_counts_against_whoever_still_watches_it():
    state = with_running("anna")
    state.watch("b", {"anna": job("bjorn")}, (), 20)
    state.watch("new tab", {"new": job("anna")}, (), 20)
    state.tidy_up([], 20)
    assert state.startable(ONE_EACH, 20) == ["new"]


def test_a_drawing_waits_for_no_step_but_a_visitor_gets_one_at_a_time():
    state = with_running("anna", "bjorn")
    state.watch("c", {"step": job("cai")}, (), 1)
    state.watch("new tab", {"first": job("anna", None), "second": job("anna", None)}, (), 2)
    assert state.startable(Capacity(steps=2, steps_each=1, runners=9), 3) == ["first"]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["watch", "claim", "finish", "fail", "cancel", "give way"]),
            st.integers(0, 2),
            st.sets(st.sampled_from("wxyz")),
        ),
        max_size=60,
    )
)
@example(
    [
        ("watch", 0, set("wx")),
        ("claim", 0, set()),
        ("claim", 1, set()),
        ("fail", 0, set()),
        ("give way", 1, set()),
    ]
)
def test_whatever_happens_each_running_ticket_has_one_runner_and_all_get_done(events):
    state = with_runners(3)
    for now, (event, who, keys) in enumerate(events):
        if event == "watch":
            state.watch(f"w{who}", {key: job(f"v{who}") for key in sorted(keys)}, (), now)
        elif event == "cancel":
            state.cancel(f"w{who}", now)
        elif event == "give way":
            state.give_way(f"r{who}", TWO_EACH, now)
        elif event != "claim":
            state.finish(f"r{who}", "broken" if event == "fail" else None, now)
        elif state.runners[f"r{who}"].key is None:
            state.claim(f"r{who}", TWO_EACH, now)
        for key, ticket in state.tickets.items():
            assert ticket.state != "running" or sum(r.key == key for r in state.runners.values()) == 1
    for name in state.runners:
        state.finish(name, None, 100)
    for who in range(3):
        state.note_watcher(f"w{who}", 100)
    while state.claim("r0", TWO_EACH, 100):
        state.finish("r0", None, 100)
    assert all(ticket.state == "failed" for ticket in state.tickets.values())
