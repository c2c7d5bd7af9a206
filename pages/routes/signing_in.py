"""Signing in and out with the password, and personal links."""

import re

from flask import Blueprint, redirect, request, session
from flask.typing import ResponseReturnValue

from analysis.errors import InputError
from pages.routes.plain_page import plain_page
from pages.saved.links import personal_link
from service.access import gate, origins, password
from service.state import current_service

routes = Blueprint("signing_in", __name__)


@routes.route(gate.SIGN_IN, methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    service = current_service()
    if not service.config.password:
        return redirect(service.config.url_prefix)
    problem, status = "", 200
    if request.method == "POST":
        try:
            address = origins.client_address(request, service.config)
            session["pass"] = password.try_password(service, request.form.get("password", ""), address)
            session.permanent = True
            if request.endpoint != gate.SIGN_IN_VIEW:
                # The form stood in for a page. This leads back to it, however long its address.
                return redirect("#signed-in", 303)
            onward = request.args.get("next", "")
            # Only a path on this server: `//host` and `/\host` would lead elsewhere.
            return redirect(
                onward if re.fullmatch(r"/(?![/\\])[!-~]*", onward) else service.config.url_prefix
            )
        except InputError as refusal:
            problem, status = str(refusal), 429 if isinstance(refusal, password.TooManyGuessesError) else 401
    text = "Ask whoever runs this server for its password."
    return plain_page("Sign in to Catchlight", text, problem=problem, button="Sign in", password=True), status


@routes.route(gate.SIGN_OUT, methods=["GET", "POST"])
def sign_out() -> ResponseReturnValue:
    service = current_service()
    prefix = service.config.url_prefix
    if not service.config.password:
        return redirect(prefix)
    if request.method == "POST":
        session.pop("pass", None)
        if request.form.get("option"):
            session.pop("workspace", None)
        return redirect(prefix + gate.SIGN_IN)
    text, option = "You will need the password to come back.", ""
    if not service.config.user_header and service.workspace(gate.visitor()).ids():
        text = (
            "Whoever signs in next in this browser sees your data sets, unless it forgets them. Only your "
            f"personal link then leads back to them, so keep it: {personal_link()}"
        )
        option = "Forget my data sets in this browser"
    return plain_page("Sign out?", text, button="Sign out", option=option)


@routes.route("workspace/<token>", methods=["GET", "POST"])
def open_workspace(token: str) -> ResponseReturnValue:
    service = current_service()
    if service.config.user_header or not service.config.many_users:
        raise InputError("This server does not use personal links.")
    workspace = gate.workspace_of_token(service, token)
    if request.method == "POST" or workspace == gate.visitor():
        session["workspace"] = workspace
        return redirect(f"{service.config.url_prefix}data")
    # Asked, so that a link sent by someone else cannot quietly collect this browser's uploads.
    text = "Whoever has this link sees all that is uploaded to its workspace, so open it only if it is yours."
    if service.workspace(gate.visitor()).ids():
        text += " This browser has data sets of its own: save its personal link from the Data page first."
    return plain_page("Open this workspace?", text, button="Open the workspace")
