import numpy as np
import plotly.graph_objects as go
from hypothesis import given
from hypothesis import strategies as st

from analysis.wording import short_labels
from components import theme


def test_a_band_is_broken_where_a_limit_is_missing():
    band = theme.band([1, 2, 3, 4, 5], [0, 0, np.nan, 0, 0], [1, 2, 3, 4, 5], theme.BLUE)
    assert band["x"] == [1, 2, 2, 1, None, 4, 5, 5, 4]
    assert band["y"] == [1, 2, 0, 0, None, 4, 5, 0, 0]


def test_small_multiples_are_valid_plotly_and_do_not_overlap():
    panel = theme.plot(
        [theme.line([0, 1], [0, 1], theme.BLUE, name="Fit")], x="x", y="y", shapes=[theme.rule(y=0)]
    )
    figure = go.Figure(theme.small_multiples([(str(i), panel) for i in range(5)]))
    assert [trace.showlegend for trace in figure.data] == [True, False, False, False, False]
    assert figure.layout.xaxis.domain[1] < figure.layout.xaxis2.domain[0]
    assert figure.layout.yaxis4.domain[1] < figure.layout.yaxis.domain[0]
    assert figure.layout.shapes[4].yref == "y5"


def test_the_users_text_is_neither_a_tag_nor_a_template():
    assert theme.plain('<b>"cod"</b> %{x} &') == '&lt;b&gt;"cod"&lt;/b&gt; &#37;{x} &amp;'


def test_long_labels_are_cut_to_what_tells_them_apart():
    names = [
        theme.plain(f"{'Survey of the outer shelf & ' * 3}band {band} {'far offshore ' * 3}") for band in "AB"
    ]
    plot = theme.plot(
        [theme.line([0], [0], theme.BLUE, name=name) for name in names],
        x="x",
        y="y",
        yaxis={"ticktext": names},
    )
    assert [trace["name"] for trace in plot["data"]] == plot["layout"]["yaxis"]["ticktext"] == ["…A…", "…B…"]
    assert plot["layout"]["meta"]["uncut"] == dict(zip(["…A…", "…B…"], names, strict=True))


def test_a_panel_title_shows_a_short_name_and_keeps_the_whole():
    panel = theme.plot([], x="x", y="y")
    title = theme.short('"North" <shelf> and slope', 12) + ": D = 1"
    (heading,) = theme.small_multiples([(title, panel)])["layout"]["annotations"]
    assert heading["text"] == '"North"…lope: D = 1'
    assert 'title="&#34;North&#34; &lt;shelf&gt; and slope"' in heading["name"]


@given(st.sets(st.text("ab <", max_size=60), max_size=6), st.integers(10, 40))
def test_distinct_labels_stay_distinct_and_short(labels, longest):
    short = short_labels(labels, longest)
    assert len(set(short.values())) == len(labels)
    assert all(len(text) <= longest + len(" [1]") for text in short.values())
