"""What a route gets from a request's body, however it is cut into chunks."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.requests import Request

from pctsp.problem.errors import InputError
from pctsp.ui.server.request_body import RequestTooLong, read_json_object


def read(chunks, longest, last="http.request"):
    messages = iter([*({"type": "http.request", "body": chunk, "more_body": True} for chunk in chunks), {"type": last}])

    async def receive():
        return next(messages)

    reading = read_json_object(Request({"type": "http"}, receive), longest)
    with ThreadPoolExecutor() as pool:  # Playwright may keep an event loop running in this thread
        return pool.submit(asyncio.run, reading).result()


def test_an_object_of_exactly_the_longest_length_is_read():
    assert read([b'{"a"', b":1}"], longest=7) == {"a": 1}


def test_one_byte_more_is_refused():
    with pytest.raises(RequestTooLong, match="over 6 bytes"):
        read([b'{"a"', b":1}"], longest=6)


@pytest.mark.parametrize("body", [b"", b"[1]", b'{"a":', b"\xff", b"[" * 5000])
def test_a_body_that_is_no_object_is_refused(body):
    with pytest.raises(InputError, match="must be a JSON object"):
        read([body], longest=10_000)


def test_a_sender_that_leaves_early_is_refused():
    with pytest.raises(InputError, match="must be a JSON object"):
        read([b"{}"], longest=10, last="http.disconnect")
