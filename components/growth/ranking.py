"""The four curves compared, and the chosen one's residuals."""

from analysis.growth.curves import CURVE_NAMES
from components import theme
from components.blocks import DisplayColumn, DisplayTable, Figure
from components.growth.curves import curve_traces
from components.growth.estimates import HELP, STATUS
from components.growth.view import GrowthView
from service.analyses.growth import RANKING

CURVE_TITLES = {curve: name[0].upper() + name[1:] for curve, name in CURVE_NAMES.items()}


def ranking_table(view: GrowthView) -> DisplayTable:
    table = view.rows(RANKING.finished_in(view.result).table)
    columns = [
        view.site_column,
        DisplayColumn("name", "Curve", "text"),
        STATUS,
        DisplayColumn("linf", view.parameter("linf"), help=HELP["linf"]),
        DisplayColumn(
            "aicc", "AICc", help="Akaike's criterion for small samples; lower is better.", digits=5
        ),
        DisplayColumn("delta", "ΔAICc", help="AICc above the group's best curve. Within 2 is about as good."),
        DisplayColumn("percent", "Weight (%)", "integer", "The curve's share of the support in its group."),
    ]
    frame = table.assign(
        name=table["curve"].map(CURVE_TITLES),
        delta=table["delta_aicc"].round(2),
        percent=100 * table["weight"],
    )
    caption = "Where curves that fit about equally give different L∞, the data do not settle L∞."
    return DisplayTable("ranking", "Curves ranked by AICc", frame, columns, caption, opens={"curve": "curve"})


def four_curves(view: GrowthView) -> Figure:
    curves, points = RANKING.finished_in(view.result).curves, view.points_of(view.focus)
    traces = [view.dots(points, "age", "length", "%{y:.4~g} at age %{x:.3~g}", color=theme.GREY)]
    for place, (curve, title) in enumerate(CURVE_TITLES.items()):
        drawn = curves[(curves["site"] == view.focus) & (curves["curve"] == curve)]
        traces += curve_traces(drawn, theme.colour(place), title, width=2) if len(drawn) else []
    plot = theme.plot(
        traces,
        x=view.axis("Age", "age"),
        y=view.axis("Length", "length"),
        yaxis={"range": [0, 1.15 * float(points["length"].max())]},
    )
    caption = (
        "Curves that agree over the sampled ages can part beyond them (dotted). One with no asymptote is "
        "not drawn."
    )
    return Figure("four_curves", f"The four curves{view.of_focus}", plot, caption)


def residuals(view: GrowthView) -> list[Figure]:
    points = view.points_of(view.focus).dropna(subset="residual")
    if points.empty:
        return []
    plot = theme.plot(
        [
            view.dots(points, "fitted", "residual", "%{y:.2f} SD at %{x:.4~g}"),
            *view.key.of_dots(points["site"]),
        ],
        x=view.axis("Fitted length", "length"),
        y="Residual (SDs)",
        height=320,
        shapes=[theme.rule(y=0)],
    )
    caption = (
        "Each animal's distance from its own group's curve. An even belt is good; a fan means that scatter "
        "changes with length, and a bend that the curve has the wrong shape."
    )
    return [Figure("curve_residuals", "Residuals of the chosen curve", plot, caption + view.thinning)]
