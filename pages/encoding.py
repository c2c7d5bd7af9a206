"""Components as JSON. Dash's own encoding walks every value in Python, which takes as long as drawing."""

import orjson
from dash import NoUpdate
from plotly.utils import PlotlyJSONEncoder

_CONVERT = PlotlyJSONEncoder().default


def encoded(output: object) -> object:
    """A callback's output, in a form that Dash sends as it is."""
    if isinstance(output, NoUpdate):
        return output
    return orjson.Fragment(
        orjson.dumps(output, _CONVERT, orjson.OPT_NON_STR_KEYS | orjson.OPT_SERIALIZE_NUMPY)
    )
