"""The path that a Lin-Kernighan chain works on: a tour opened at one edge, and changed by a few steps.

The tour is not touched until a chain pays. Till then the path is a short list of *pieces* of the tour, each from a
first to a last *place*. A tour node's place is its distance from the path's fixed start, and any other node's is the
number of stops plus its index. Pieces meet only at edges that the chain added, and those are never broken again.
"""

from typing import NamedTuple

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import helper
from pctsp.solvers.local_search.tour import LEFT_OUT

# A path is an array: the number of its pieces, then the first and the last place of each. A piece goes by the index
# of its first place.
COUNT = 0
FIRST_PIECE = 1
NO_PIECE = 0  # the piece of a node that is not on the path
PIECE_WIDTH = 2  # entries of the array


class Frame(NamedTuple):
    """How places map to the tour's positions."""

    origin: int  # the position of the path's start
    direction: int  # 1 or -1
    stops: int


class Spot(NamedTuple):
    """Where a node is on a path."""

    place: int
    piece: int


@helper
def node_at(order: Ints, frame: Frame, place: int) -> int:
    if place >= frame.stops:
        return place - frame.stops
    index = frame.origin + frame.direction * place
    if index >= frame.stops:
        index -= frame.stops
    elif index < 0:
        index += frame.stops
    return order[index]


@helper
def first_place(path: Ints, piece: int) -> int:
    return path[piece]


@helper
def last_place(path: Ints, piece: int) -> int:
    return path[piece + 1]


@helper
def last_piece(path: Ints) -> int:
    return PIECE_WIDTH * path[COUNT] - 1


@helper
def piece_size(path: Ints, piece: int) -> int:
    return abs(last_place(path, piece) - first_place(path, piece)) + 1


@helper
def entry_place(path: Ints, piece: int, forward: bool) -> int:
    return first_place(path, piece) if forward else last_place(path, piece)


@helper
def next_piece(path: Ints, piece: int, forward: bool) -> int:
    """On the cycle that the closed path is."""
    if forward:
        return FIRST_PIECE if piece == last_piece(path) else piece + PIECE_WIDTH
    return last_piece(path) if piece == FIRST_PIECE else piece - PIECE_WIDTH


@helper
def heading(path: Ints, piece: int) -> int:
    """Whether places rise or fall along a piece."""
    return 1 if last_place(path, piece) > first_place(path, piece) else -1


@helper
def start_of(path: Ints) -> Spot:
    return Spot(first_place(path, FIRST_PIECE), FIRST_PIECE)


@helper
def end_of(path: Ints) -> Spot:
    return Spot(last_place(path, last_piece(path)), last_piece(path))


@helper
def begins_piece(path: Ints, spot: Spot) -> bool:
    return spot.place == first_place(path, spot.piece)


@helper
def ends_piece(path: Ints, spot: Spot) -> bool:
    return spot.place == last_place(path, spot.piece)


@helper
def previous(path: Ints, spot: Spot) -> Spot:
    return Spot(spot.place - heading(path, spot.piece), spot.piece)


@helper
def following(path: Ints, spot: Spot) -> Spot:
    return Spot(spot.place + heading(path, spot.piece), spot.piece)


@helper
def comes_later(path: Ints, spot: Spot, other: Spot) -> bool:
    if spot.piece == other.piece:
        return (spot.place - other.place) * heading(path, spot.piece) > 0
    return spot.piece > other.piece


@helper
def locate(position: Ints, frame: Frame, path: Ints, node: int) -> Spot:
    place = frame.stops + node
    if position[node] != LEFT_OUT:
        place = frame.direction * (position[node] - frame.origin)
        if place < 0:
            place += frame.stops
    for piece in range(FIRST_PIECE, last_piece(path) + 1, PIECE_WIDTH):
        if (place - first_place(path, piece)) * (place - last_place(path, piece)) <= 0:
            return Spot(place, piece)
    return Spot(place, NO_PIECE)


@helper
def clear(path: Ints) -> None:
    path[COUNT] = 0


@helper
def append_piece(path: Ints, first: int, last: int) -> None:
    path[COUNT] += 1
    path[last_piece(path)] = first
    path[last_piece(path) + 1] = last


@helper
def append_stretch(target: Ints, path: Ints, first: Spot, last: Spot) -> None:
    for piece in range(first.piece, last.piece + 1, PIECE_WIDTH):
        begin = first.place if piece == first.piece else first_place(path, piece)
        append_piece(target, begin, last.place if piece == last.piece else last_place(path, piece))


@helper
def append_reversed(target: Ints, path: Ints, first: Spot) -> None:
    """Appends `path` from its end back to `first`."""
    for piece in range(last_piece(path), first.piece - 1, -PIECE_WIDTH):
        append_piece(target, last_place(path, piece), first.place if piece == first.piece else first_place(path, piece))
