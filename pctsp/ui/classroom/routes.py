"""The addresses under /join, which a scanned or typed code leads to.

A challenge is a page of a few kilobytes that asks the server in JSON. The dashboard would have each phone fetch
megabytes over the room's Wi-Fi, and lose its session whenever the phone sleeps.
"""

from collections.abc import Awaitable, Callable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Route

from pctsp.classroom import student_view
from pctsp.classroom.challenge import Challenge
from pctsp.classroom.links import NoSuchLink, typed_code
from pctsp.notebook.store import StoreError
from pctsp.plots.web import LABEL_PLACER
from pctsp.problem.errors import InputError
from pctsp.ui.classroom.state import challenge_of, last_notebook, store
from pctsp.ui.server.hosts import BROWSER_COOKIE
from pctsp.ui.server.request_body import read_json_object

_FILES = Path(__file__).with_name("phone")
_ASSETS = {path.name: path for path in (_FILES / "join.css", *_FILES.glob("*.js"), LABEL_PLACER)}
_LONGEST_REQUEST = 4096  # bytes, several times what the longest tour and nickname take
_SHORTEST_SECRET = 16  # characters, so that no student's is guessed
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
Question = dict[str, Any]


def _page(name: str, root: str, status: int = 200, **texts: str) -> HTMLResponse:
    """`root` leads from the page's address back to the server's, which a proxy may have put under a path."""
    fields = {key: escape(text) for key, text in texts.items()} | {"root": root}
    frame, body = (Template((_FILES / f"{part}.html").read_text(encoding="utf-8")) for part in ("frame", name))
    return HTMLResponse(frame.substitute(fields, body=body.substitute(fields)), status, _HEADERS)


def _ask_for_code(request: Request) -> Response:
    root = "../" if request.url.path.endswith("/") else "./"
    if "code" not in request.query_params:
        return _page("code", root, title="Join", error="")
    try:
        return RedirectResponse(f"{root}join/{typed_code(request.query_params['code'])}", 303)
    except NoSuchLink as error:
        return _page("code", root, 404, title="Join", error=str(error))


def _follow_link(request: Request) -> Response:
    try:
        link = store().link(typed_code(request.path_params["code"]))
    except InputError as error:
        return _page("code", "../", _status_of(error), title="Join", error=str(error))
    if link.kind == "challenge":
        return _page("challenge", "../", title=link.title, code=link.code)
    take = f"../class?open={link.code}"
    if (notebook := last_notebook(request.cookies.get(BROWSER_COOKIE, ""))) is None:
        return RedirectResponse(take, 303, _HEADERS)
    return _page("notebook", "../", title=link.title, new=take, last=f"{take}&notebook={notebook}")


def _asset(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in _ASSETS:
        return Response(status_code=404)
    media_type = "text/css" if name.endswith(".css") else "text/javascript"
    return FileResponse(_ASSETS[name], media_type=media_type, headers={"Cache-Control": "no-cache"})


def _status_of(error: InputError) -> int:
    if isinstance(error, StoreError):  # no fault of the request, so a phone sends it again
        return 503
    return 404 if isinstance(error, NoSuchLink) else 400


def _answering(answer: Callable[[Challenge, Question], Any]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        try:
            code = typed_code(request.path_params["code"])
            question = await read_json_object(request, _LONGEST_REQUEST)
            reply = await run_in_threadpool(lambda: answer(challenge_of(code), question))
        except InputError as error:
            return JSONResponse({"error": str(error)}, _status_of(error), _HEADERS)
        return JSONResponse(reply, headers=_HEADERS)

    return endpoint


def _stops(question: Question) -> list[int]:
    stops = question.get("stops")
    if not isinstance(stops, list) or not all(type(stop) is int for stop in stops):
        raise InputError("The stops must be a list of node numbers.")
    return stops


def _secret(question: Question) -> str:
    secret = question.get("student")
    if not isinstance(secret, str) or not secret.isascii() or len(secret) < _SHORTEST_SECRET:
        raise InputError(f"The student must be a secret of at least {_SHORTEST_SECRET} ASCII characters.")
    return secret


def _attempt(question: Question) -> int | None:
    attempt = question.get("attempt")
    if attempt is not None and (type(attempt) is not int or attempt < 1):
        raise InputError("The attempt must be a whole number from 1.")
    return attempt


def _describe(challenge: Challenge, question: Question) -> Any:
    return student_view.description(challenge)


def _assess(challenge: Challenge, question: Question) -> Any:
    return student_view.assessment(challenge.instance, _stops(question))


def _status(challenge: Challenge, question: Question) -> Any:
    return student_view.status(challenge, _secret(question))


def _hand_in(challenge: Challenge, question: Question) -> Any:
    given = question.get("nickname")
    nickname = given if isinstance(given, str) else ""
    improved = challenge.hand_in(_secret(question), nickname, _stops(question), attempt=_attempt(question))
    return _status(challenge, question) | {"improved": improved}


_ANSWERS = {"describe": _describe, "assess": _assess, "status": _status, "hand-in": _hand_in}
ROUTES = [
    Route("/join", _ask_for_code),
    Route("/join/", _ask_for_code),
    Route("/join/assets/{name}", _asset),
    Route("/join/{code}", _follow_link),
    *(Route(f"/join/{{code}}/{name}", _answering(answer), methods=["POST"]) for name, answer in _ANSWERS.items()),
]
