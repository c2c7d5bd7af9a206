"""Finished analyses of the examples, to export."""

from analysis.settings import SimulationSize
from commands.running import run_analysis, source_and_choices
from components.catalogue import analysis_named
from surveys.examples.listing import EXAMPLES

AWKWARD_LABELS = ("=1+1", "<b>cod</b>", "</script><img src=x onerror=alert(1)>")


def awkward_record(name, folder):
    """The file and its first sites or species have awkward names, and four rows are unusable."""
    analysis = analysis_named(name)
    frame, choices = EXAMPLES[name].simulate(), dict(EXAMPLES[name].choices[name])
    if name == "growth":
        labels, needed = choices["site"], choices["length"]
        renamed = dict(zip(frame[labels].unique(), AWKWARD_LABELS, strict=False))
    else:
        labels, needed = choices["species"], choices["count"]
        renamed = dict(zip(dict.fromkeys([choices["only"], *frame[labels]]), AWKWARD_LABELS, strict=False))
        choices["only"] = AWKWARD_LABELS[0]
    frame[labels] = frame[labels].astype(str).replace(renamed)
    rows = frame.index if name == "growth" else frame.index[frame[labels] == choices["only"]]
    frame.loc[rows[[0, 1, 2, 6]], needed] = None
    path = folder / "<i>survey.csv"
    frame.to_csv(path, index=False)
    sizes = dict.fromkeys(analysis.settings.marked(SimulationSize), 99)
    return run_analysis(name, *source_and_choices(path, {**choices, **sizes, "seed": 4321}))
