"""What the browser asks of the server about the answer's map."""

from starlette.routing import Route

STOP_CARD: list[Route] = []
