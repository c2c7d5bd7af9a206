"""The left of the Data page: the drop zone, the data sets, and the workspace's terms."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from analysis.wording import number
from components.catalogue import NAMES, analysis_named
from components.widgets.buttons import choose_button, copyable, drop_zone
from pages.addresses import address
from pages.saved.links import personal_link
from service.access.gate import visitor
from service.config import MEGABYTE
from service.state import current_service


def listing(shown: str) -> list[Component]:
    service = current_service()
    workspace = service.workspace(visitor())
    own = {dataset.id: dataset.title for dataset in workspace.all()}
    # One that cannot be opened is still listed, so that its page can say why.
    own |= {dataset_id: "(cannot be opened)" for dataset_id in workspace.ids() if dataset_id not in own}
    templates = [
        html.A(analysis_named(name).title, href=address(f"download/{name}/template"), className="tool")
        for name in NAMES
    ]
    reference = [
        html.H2("Templates to fill in", className="eyebrow"),
        html.Div(templates, className="tools"),
        html.H2("Your workspace", className="eyebrow"),
        *_terms(),
    ]
    return [
        drop_zone(service.config.max_upload_mb),
        *_group("Your data sets", own, shown),
        *_group("Shared with everyone", service.library.shared_titles(), shown),
        *_group("Simulated examples", service.library.example_titles(), shown),
        html.Div(reference, className="stack reference"),
    ]


def _group(heading: str, titles: Mapping[str, str], shown: str) -> list[Component]:
    items = [
        choose_button(title, {"data": dataset_id}, "item current" if dataset_id == shown else "item")
        for dataset_id, title in titles.items()
    ]
    return [html.H2(heading, className="eyebrow"), html.Div(items, className="list")] if items else []


def _terms() -> list[Component]:
    service = current_service()
    config = service.config
    sentences = ["Your data sets stay on this computer."]
    if config.many_users:
        used = number(service.workspace(visitor()).used_bytes() / MEGABYTE, 2)
        sentences = [f"No other user sees your data sets. They use {used} of {config.quota_mb:,g} MB."]
    if config.expiry_days:
        sentences.append(f"Each is deleted {config.expiry_days:g} days after its upload.")
    terms: list[Component] = [html.P(" ".join(sentences), className="text quiet")]
    if config.many_users and not config.user_header:
        about = "Keep this personal link private. It reopens your workspace in another browser."
        terms += [html.P(about, className="text quiet"), copyable(personal_link(), "your personal link")]
    return terms
