"""Signing in and out, with Flask-Login, and slowing down guesses, with Flask-Limiter."""

import hmac
import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import flask
import flask_login

from fishind_app.digests import digest
from fishind_app.errors import InputError
from fishind_app.web.access.settings import Access
from fishind_app.workspace import people
from fishind_app.workspace.spaces import ParticipantsSpace, Space
from fishind_app.workspace.store import Store

_ANALYST = "analyst"
# A room of people shares one address, so its limit is wide. A PIN is short, so a name's is narrow.
_FAILURES_OF_AN_ADDRESS, _FAILURES_OF_A_NAME = "40/minute;400/hour", "5/minute;20/hour"


@dataclass(eq=False)
class Visitor(flask_login.UserMixin):
    id: str
    store: Store


def _stamped(id_: str, person: people.Person) -> str:
    """So that whoever next takes a name does not share it with its last owner's cookie."""
    return f"{id_} {digest(person.pin_hash)[:12]}"


def _visitor(room: Store, stamped: str) -> Visitor | None:
    if stamped == _ANALYST:
        visited = flask.session.get("visiting", "")
        return Visitor(stamped, Space(room, visited) if people.person(room, visited) else room)
    person = people.person(room, id_ := stamped.partition(" ")[0])
    is_theirs = person and _stamped(id_, person) == stamped
    return Visitor(stamped, ParticipantsSpace(room, id_)) if is_theirs else None


def _matches(typed: str, password: str) -> bool:
    return bool(password) and hmac.compare_digest(typed.strip().encode(), password.encode())


def _onward() -> str:
    """Only ever a page of ours."""
    wanted = flask.request.args.get("next", "")
    return wanted if re.fullmatch(r"/[a-z0-9][\w/?=&,%.+-]*", wanted, re.ASCII) else "/"


def set_up(server: flask.Flask, room: Store, access: Access) -> None:
    from flask_limiter import Limiter  # slow to import, and most servers have no passwords

    # Changing either password signs everyone out.
    passwords = f"{access.analyst}\n{access.participant}".encode()
    server.secret_key = hmac.digest(room.workspace.derived("cookies").encode(), passwords, "sha256")
    server.config.update(
        SESSION_COOKIE_NAME="fishind",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=access.origin.startswith("https:"),
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(hours=24),
    )
    flask_login.LoginManager(server).user_loader(lambda stamped: _visitor(room, stamped))
    limiter = Limiter(lambda: flask.request.remote_addr or "", app=server, storage_uri="memory://")
    server.extensions["fishind limiter"] = limiter  # its decorators hold it only weakly
    routes = flask.Blueprint("access", __name__, template_folder=".")

    def form(problem: str = "", status: int = 200) -> Any:
        page = flask.render_template(
            "sign_in.html",
            problem=problem,
            name=flask.request.form.get("name", ""),
            has_participants=bool(access.participant),
        )
        return page, status

    def failures(limit: str, **more: Any) -> Any:
        return limiter.limit(limit, deduct_when=lambda answer: answer.status_code == 401, **more)

    def is_participant() -> bool:
        return _matches(flask.request.form.get("password", ""), access.participant)

    @routes.get("/sign-in")
    def ask() -> Any:
        return form()

    @routes.post("/sign-in")
    @failures(_FAILURES_OF_AN_ADDRESS)
    @failures(
        _FAILURES_OF_A_NAME,
        key_func=lambda: people.id_of(flask.request.form.get("name", "")),
        exempt_when=lambda: not is_participant(),
    )
    def sign_in() -> Any:
        typed = flask.request.form
        if _matches(typed.get("password", ""), access.analyst):
            stamped = _ANALYST
        elif is_participant():
            try:
                stamped = _stamped(*people.admit(room, typed.get("name", ""), typed.get("pin", "")))
            except InputError as error:
                return form(str(error), 401)
        else:
            return form("That password is not right.", 401)
        flask.session.clear()
        flask.session.permanent = True
        flask_login.login_user(_visitor(room, stamped))
        return flask.redirect(_onward(), 303)

    @routes.errorhandler(429)
    def too_many(_: Exception) -> Any:
        return form("There have been too many wrong tries. Wait a while, and try again.", 429)

    @routes.post("/sign-out")
    def sign_out() -> Any:
        flask.session.clear()
        return flask.redirect("/sign-in", 303)

    @routes.post("/visit/", defaults={"person": ""})
    @routes.post("/visit/<person>")
    def visit(person: str) -> Any:
        """An analyst goes into a participant's space, or back to the room."""
        flask.session["visiting"] = person
        return flask.redirect("/" if person else "/room", 303)

    server.register_blueprint(routes)
