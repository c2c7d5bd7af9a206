"""Builds the Dash app. Dash's page registry is global, so a process builds one."""

import mimetypes
import threading
import time
from pathlib import Path
from typing import Any

from dash import Dash, dcc, html, register_page
from flask import Flask

from components.catalogue import NAMES, SUMMARY, analysis_named
from components.widgets.blocks import problem
from pages import home, job_runner, methods, shell
from pages.addresses import address
from pages.data import page as data
from pages.precomputing import shared_faults
from pages.routes import downloads, edits, job_status, signing_in, uploads
from pages.routes.compression import install_compression
from pages.routes.responses import install_error_pages, install_headers
from pages.summary import page as summary
from pages.workbench import callbacks as workbench
from pages.workbench.layout import layout_for
from service.access.gate import install_gate
from service.cache_backend import DiskBackend
from service.config import MEGABYTE
from service.failures import explain, log
from service.files import alone_in, private_folder
from service.garbage import freeze_loaded_code
from service.jobs.local import LocalManager
from service.state import Service, current_service

ASSETS = Path(__file__).resolve().parents[1] / "assets"
_SWEEP_SECONDS, _STARTING_SECONDS = 600, 60


def job_manager(service: Service) -> Any:
    if isinstance(service.backend, DiskBackend):
        return LocalManager(service, ["dash", job_runner.__name__])
    from service.jobs.distributed import DistributedManager

    return DistributedManager(service)


def build_app(manager: Any = None) -> Dash:
    service = current_service()
    prefix = service.config.url_prefix
    manager = manager or job_manager(service)
    app = Dash(
        "catchlight",
        server=_flask_server(service),  # type: ignore[arg-type]  # Dash's hint omits Flask.
        use_pages=True,
        pages_folder="",
        assets_folder=str(ASSETS),
        url_base_pathname=prefix,
        index_string=shell.INDEX.replace("ICON", address("assets/icon.svg")),
        title="Catchlight",
        update_title=None,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        background_callback_manager=manager,
        enable_mcp=False,
    )
    app.server.extensions[downloads.JOB_MANAGER] = manager
    pages = {"data": ("Data", data.layout)}
    pages |= {name: (analysis_named(name).title, layout_for(name)) for name in NAMES}
    pages |= {"methods": ("Methods", methods.layout)}
    register_page("home", path="/", title="Catchlight", layout=home.layout)
    for path, (title, layout) in pages.items():
        register_page(path, path=f"/{path}", title=f"{title} · Catchlight", layout=layout)
    # The Data page leads to it, so the menu does not.
    register_page(SUMMARY, path=f"/{SUMMARY}", title="Summary · Catchlight", layout=summary.layout)
    missing = problem("There is no page at this address.", dcc.Link("Go to the home page", href=address("")))
    register_page(
        "not_found_404", path="/404", title="Catchlight", layout=html.Div(missing, className="home")
    )
    app.layout = shell.layout({path: title for path, (title, _) in pages.items()})
    for page in (shell, workbench, data, summary):
        page.register(app)
    install_headers(app.server, prefix, app.csp_hashes)
    return app


def web_app() -> Dash:
    """The app, with the housekeeping that a serving process does."""
    freeze_loaded_code()
    service = current_service()
    service.config.check_listening()
    manager = job_manager(service)
    if isinstance(manager, LocalManager):
        manager.warm_up()
    threading.Thread(target=_keep_sweeping, args=(service,), daemon=True).start()
    if service.config.shared_dir:
        threading.Thread(target=_report_shared_folder, args=(service,), daemon=True).start()
    return build_app(manager)


def _flask_server(service: Service) -> Flask:
    # Windows takes these from its registry, which is often wrong, and browsers then refuse the files.
    for ending, kind in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(kind, ending)
    server = Flask(__name__, static_folder=None)
    # Callbacks carry choices, never data. The upload route raises this for itself.
    server.config["MAX_CONTENT_LENGTH"] = 2 * MEGABYTE
    install_gate(server, service)
    install_compression(server)
    install_error_pages(server)
    for module in (downloads, edits, job_status, signing_in, uploads):
        server.register_blueprint(module.routes, url_prefix=service.config.url_prefix)
    return server


def _report_shared_folder(service: Service) -> None:
    try:
        with alone_in(private_folder(service.config.data_dir / "cache" / "shared")):
            for line in shared_faults():
                log.warning("Shared folder: %s", line)
            # So that the web processes that start with this one do not say it all again.
            time.sleep(_STARTING_SECONDS)
    except BlockingIOError:
        pass
    except Exception as error:
        explain(error)


def _keep_sweeping(service: Service) -> None:
    while True:
        try:
            service.sweep()
        except Exception as error:
            explain(error)
        time.sleep(_SWEEP_SECONDS)
