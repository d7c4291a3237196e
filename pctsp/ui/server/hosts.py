"""What every request passes first: the check of its host name, and the cookie that tells one browser from another.

A web page elsewhere can point its own name at this computer (DNS rebinding), and the browser then lets it read the
answers. Its requests still carry that name, so the server answers only to its own.
"""

import ipaddress
import re
import secrets
import socket
from collections.abc import Sequence
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from pctsp.problem.errors import InputError

BROWSER_COOKIE = "pctsp-browser"
_HOST = re.compile(r"(?:\[(?P<address>[0-9a-f:.]+)\]|(?P<name>[a-z0-9_.-]+))(?::\d{1,5})?")
_REFUSAL = (
    "pctsp is not served under this host name. Use the address that it printed when it started. "
    "Behind a proxy, start it with --allow-host NAME."
)


def host_name(header: str) -> str:
    """The name in a Host header, without its port. Empty if the header is no host."""
    found = _HOST.fullmatch(header.lower())
    return "" if found is None else (found["address"] or found["name"]).rstrip(".")


def checked_name(text: str) -> str:
    """A name for `--allow-host`: "example.org", "*.example.org" or a whole address."""
    name = text.strip()
    if "://" in name:
        name = urlsplit(name).netloc
    prefix = "*." if name.startswith("*.") else ""
    if not (name := host_name(name.removeprefix(prefix))):
        raise InputError(f"{text!r} is not a host name; give one such as pctsp.example.org or *.example.org.")
    return prefix + name


def is_served_under(name: str, address: str | None, allowed: Sequence[str]) -> bool:
    """Whether a server that listens on `address` answers to `name`."""
    if not name:
        return False
    for pattern in map(str.lower, allowed):
        if pattern in (name, "*") or (pattern.startswith("*.") and name.endswith(pattern[1:])):
            return True
    if name == "localhost" or _is_loopback(name):
        return True
    if address == "localhost":
        return False
    computer = socket.gethostname().lower()
    short = computer.partition(".")[0]
    # A numeric address cannot be rebound, and a class may reach the server by any of this computer's.
    return _numeric(name) is not None or name in ((address or "").lower(), computer, short, f"{short}.local")


class HostCheck:
    """Refuses HTTP requests and websockets that call the server by a name that is not its own."""

    def __init__(self, app: ASGIApp, allowed: Sequence[str]) -> None:
        self._app = app
        self._allowed = allowed

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._admits(scope):
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(_REFUSAL, 403)(scope, receive, send)

    def _admits(self, scope: Scope) -> bool:
        address = st.get_option("server.address")
        reached = (scope.get("server") or [""])[0]
        # An ASGI server other than Streamlit's may listen more widely than the one user's notebook is meant for.
        if address == "localhost" and _numeric(reached) is not None and not _is_loopback(reached):
            return False
        allowed = [*self._allowed, *st.get_option("server.allowedHosts")]
        return is_served_under(host_name(Headers(scope=scope).get("host", "")), address, allowed)


class BrowserCookie:
    """Marks a browser, so that its tabs share one visitor's workers even where each has a notebook of its own."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type", "").startswith("text/html"):
                    cookie = f"{BROWSER_COOKIE}={secrets.token_urlsafe(12)}; Path=/; HttpOnly; SameSite=Lax"
                    headers.append("set-cookie", cookie)
            await send(message)

        unmarked = scope["type"] == "http" and BROWSER_COOKIE not in HTTPConnection(scope).cookies
        await self._app(scope, receive, send_with_cookie if unmarked else send)


def _numeric(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        address = ipaddress.ip_address(name)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_loopback(name: str) -> bool:
    address = _numeric(name)
    return address is not None and address.is_loopback
