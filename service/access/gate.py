"""The check in front of every request, which also decides whose workspace it may see."""

import secrets
from datetime import timedelta
from urllib.parse import quote

from flask import Flask, Response, current_app, g, redirect, request, session
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue
from itsdangerous import BadSignature, URLSafeSerializer

from analysis.errors import InputError
from service.access import origins, password
from service.fingerprints import fingerprint
from service.state import Service, current_service

LOCAL_WORKSPACE = "local"
SIGN_IN, SIGN_OUT = "sign-in", "sign-out"
SIGN_IN_VIEW = "signing_in.sign_in"
_LONGEST_REDIRECT = 2000


def visitor() -> str:
    """The id of the workspace that this request may see."""
    return g.visitor


def install_gate(server: Flask, service: Service) -> None:
    server.secret_key = service.secret
    server.session_interface = _Cookies()
    server.config.update(
        # Cookies ignore the port, so two servers on one host need two names.
        SESSION_COOKIE_NAME=f"catchlight-{fingerprint('cookie', service.secret.decode())[:8]}",
        SESSION_COOKIE_PATH=service.config.url_prefix,
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(days=400),
    )
    server.before_request(lambda: _admit(service))


def personal_token(service: Service, workspace: str) -> str:
    return URLSafeSerializer(service.secret, salt="personal link").dumps(workspace)


def workspace_of_token(service: Service, token: str) -> str:
    try:
        return URLSafeSerializer(service.secret, salt="personal link").loads(token)
    except BadSignature:
        raise InputError("This personal link is incomplete, or is from another server.") from None


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return origins.is_https(request, current_service().config)


def _admit(service: Service) -> ResponseReturnValue | None:
    config = service.config
    if request.path in ("/healthz", f"{config.url_prefix}healthz"):
        return Response("OK", mimetype="text/plain")
    if origins.from_another_site(request):
        return _refusal("Requests from another site's page are refused.")
    if not config.many_users:
        g.visitor = LOCAL_WORKSPACE
        return None if origins.from_this_computer(request) else _refusal(_ONLY_LOCAL)
    if config.password and not password.is_valid(service, session.get("pass", "")):
        return _ask_for_password(config.url_prefix)
    if config.user_header:
        user = request.headers.get(config.user_header, "").strip()
        if not user or not origins.from_trusted_proxy(request, config):
            return _refusal("Open Catchlight through your lab's sign-on page.")
        g.visitor = fingerprint("user", user)
        return None
    if "workspace" not in session or _is_page_load():
        # Setting it again on each page load keeps a regular user's cookie from running out.
        session.update(workspace=session.get("workspace") or secrets.token_hex(16), _permanent=True)
    g.visitor = session["workspace"]
    return None


_ONLY_LOCAL = (
    "This Catchlight serves only the computer that it runs on, at localhost. To serve others, set "
    "CATCHLIGHT_PASSWORD, CATCHLIGHT_USER_HEADER or CATCHLIGHT_OPEN_ACCESS."
)


def _is_page_load() -> bool:
    return request.method == "GET" and "text/html" in request.headers.get("Accept", "")


def _ask_for_password(prefix: str) -> ResponseReturnValue | None:
    if request.path == prefix + SIGN_IN:
        return None
    if "text/html" not in request.headers.get("Accept", ""):
        return _refusal("Reload the page and sign in.", 401)
    onward = f"{prefix}{SIGN_IN}?next={quote(request.full_path.rstrip('?'), safe='')}"
    if len(onward) <= _LONGEST_REDIRECT:
        return redirect(onward)
    # A proxy would refuse so long a header, so the form shows at the link's own address.
    return current_app.make_response(current_app.view_functions[SIGN_IN_VIEW]())  # type: ignore[arg-type]


def _refusal(message: str, status: int = 403) -> Response:
    return Response(message, status, mimetype="text/plain")
