"""The Export tab: the report, the workbook, the command that repeats them, and read-only links."""

from dash import html
from dash.development.base_component import Component

from analysis.errors import InputError
from components.exports.finished import FinishedAnalysis
from components.exports.repeat import ELSEWHERE, command_line, for_each_shell, spelled
from components.widgets.buttons import copyable, edit_button
from pages.addresses import address
from pages.saved.links import link_list
from pages.saved.saving import Saving
from pages.workbench.results import Results
from pages.workbench.selection import Selection
from service.state import current_service
from service.store.library import EXAMPLE


def finished_analysis(selection: Selection) -> FinishedAnalysis:
    results, dataset = Results(selection), selection.dataset
    every_step = selection.analysis.steps
    if results.lacking(every_step):
        raise InputError("The simulations have not finished. Go back, and let the Export tab finish them.")
    return FinishedAnalysis(
        name=selection.analysis.name,
        title=dataset.title,
        source=dataset.source.by_layout(selection.survey.agency),
        settings=selection.settings,
        result=results.whole(every_step),
        file_hashes=dataset.file_hashes,
        facts=selection.survey.facts,
        presets=selection.survey.presets.get(selection.analysis.name, {}),
    )


def export_tab(selection: Selection, saving: Saving, *, ready: bool) -> list[Component]:
    return [_files(selection, ready), _repeat(selection), *_sharing(selection, saving)]


def _card(title: str, *children: Component) -> Component:
    return html.Div([html.H3(title), *children], className="card stack")


def _files(selection: Selection, ready: bool) -> Component:
    def download(label: str, kind: str, style: str) -> Component:
        if not ready:
            return html.Button(label, disabled=True, className=style)
        return html.A(
            label,
            href=address(f"download/{selection.analysis.name}/{kind}", selection.query),
            className=style,
        )

    buttons = [
        download("Report (HTML)", "report", "button primary"),
        download("Workbook (Excel)", "workbook", "button"),
    ]
    about = (
        "The report is one file that opens offline and prints well, with a methods paragraph for your paper. "
        "Each figure and table also has its own Save or CSV button."
    )
    return _card(
        "The whole analysis", html.P(about, className="text quiet"), html.Div(buttons, className="row")
    )


def _repeat(selection: Selection) -> Component:
    name, dataset = selection.analysis.name, selection.dataset
    source, presets = (
        dataset.source.by_layout(selection.survey.agency),
        selection.survey.presets.get(name, {}),
    )
    first, *for_powershell = for_each_shell(
        lambda shell: command_line(name, source, selection.settings, shell=shell, presets=presets)
    )
    about = "Run this in the folder that holds your file to get the same numbers."
    commands = [copyable(first, "the command")]
    if dataset.id.startswith(EXAMPLE):
        about = "The first command writes the example's file, and the second gives the same numbers from it."
        writing = spelled(["example", dataset.id.removeprefix(EXAMPLE), dataset.manifest.file.name])
        commands.insert(0, copyable(writing, "the example's command"))
    if current_service().config.many_users:
        about += f" It needs Catchlight on your own computer. {ELSEWHERE}"
    for command in for_powershell:
        commands += [
            html.P("In Windows PowerShell:", className="text quiet"),
            copyable(command, "it for PowerShell"),
        ]
    return _card("Repeat this analysis", html.P(about, className="text quiet"), *commands)


def _sharing(selection: Selection, saving: Saving) -> list[Component]:
    if selection.read_only or not current_service().config.many_users or not selection.dataset.workspace:
        return []
    about = (
        "Whoever has a link can see and download this analysis, with the values behind its figures. "
        "It keeps to these settings and to the data as they are now. Its readers cannot open your data set, "
        "unless you allow copies."
    )
    share = {"share": selection.analysis.name, "settings": selection.settings.changed(), "as": saving.asked}
    make = edit_button("Make a read-only link", selection.dataset.id, share)
    return [_card("Share", html.P(about, className="text quiet"), make, *link_list(selection.dataset))]
