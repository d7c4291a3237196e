"""A link: a short code under which something is offered to a class, and the address at which the class opens it."""

import ipaddress
import re
import secrets
from dataclasses import dataclass
from typing import Literal
from urllib.parse import urlsplit

from pctsp.problem.errors import InputError

Kind = Literal["instance", "lesson", "document", "challenge"]

# No 0, O, 1, I or L, which are confused on a projector, and no vowel, so that a code spells no word.
_ALPHABET = "23456789BCDFGHJKMNPQRSTVWXZ"
_LENGTH = 6


class NoSuchLink(InputError):
    """The code was never given out, or has been withdrawn."""


@dataclass(frozen=True)
class Link:
    code: str
    kind: Kind
    title: str
    with_solution: bool
    created: float  # in seconds since 1970

    @property
    def spaced_code(self) -> str:
        """In two halves, which are easier to copy from a screen."""
        return f"{self.code[: _LENGTH // 2]} {self.code[_LENGTH // 2 :]}"


def new_code() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))


def typed_code(text: str) -> str:
    """The code in what somebody typed or pasted: in either case, with spaces or dashes, or as a whole link."""
    code = re.sub(r"[\s-]", "", text.strip().rstrip("/").rpartition("/")[2]).upper()
    if len(code) != _LENGTH or not code.isascii() or not code.isalnum():
        raise NoSuchLink(f"A code has {_LENGTH} letters and digits, such as K7M 2QX.")
    return code


def is_local(address: str) -> bool:
    """Whether a URL leads to the computer that opens it, and so is of no use on another."""
    host = urlsplit(address).hostname or "localhost"
    try:
        number = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return number.is_loopback or number.is_unspecified


def class_address(in_browser: str, announced: str) -> str:
    """The server's address for a class: the one in the sender's browser, unless only the announced one leads out.

    Behind a proxy the browser knows best. A teacher at the server itself may well have typed localhost.
    """
    chosen = announced if is_local(in_browser) and not is_local(announced) else in_browser
    return chosen.rstrip("/")
