"""The shape of the field `limits`: a list of limits, each with one amount a node."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pctsp.problem.arrays import (
    Floats,
    checked_list,
    from_json_index,
    frozen,
    int_if_whole,
    to_floats,
    to_json_lists,
    to_nodes,
)
from pctsp.problem.errors import InputError
from pctsp.problem.fields.alignment import Alignment
from pctsp.problem.fields.by_node import node_amounts
from pctsp.problem.fields.field import Arguments, Field, Shape
from pctsp.problem.limit import Limit
from pctsp.problem.rules.limits import LimitRule, limits_in_words

if TYPE_CHECKING:
    from pctsp.problem.network import Network

Limits = Sequence[Limit]
MOST_AMOUNTS = 20_000_000  # limits times nodes, which is 160 MB

_DEFAULTS = {"name": "", "least": None, "most": None, "per_day": False}  # of the keys in JSON, beside the amounts


class LimitList(Shape):
    def aligned(self, value: Any, field: Field, alignment: Alignment) -> Limits:
        return [
            replace(limit, amounts=alignment.rows(limit.amounts, "amounts of a limit")) for limit in as_limits(value)
        ]

    def checked(self, value: Limits, field: Field, instance: "Network") -> tuple[Limit, ...]:
        check_count(len(value), instance.size)
        return tuple(on_nodes(limit, instance.labels, number) for number, limit in enumerate(value, 1))

    def with_new_node(self, value: Limits, entry: None, arguments: Arguments) -> Limits:
        """The node counts only in a limit that has the same amount for all nodes, as a cap on the stops does."""
        return [replace(limit, amounts=np.append(limit.amounts, _common_amount(limit.amounts) or 0)) for limit in value]

    def for_nodes(self, value: Limits, field: Field, kept: Sequence[int]) -> Limits:
        """A limit that counts no node any more is dropped, unless it has a least, which then leaves no tour."""
        remaining = [replace(limit, amounts=limit.amounts[list(kept)]) for limit in value]
        return [limit for limit in remaining if limit.amounts.any() or limit.least]

    def digest(self, value: Limits) -> bytes:
        """Names change no answer, so they do not count."""
        digests = [hashlib.sha256(limit.amounts.data).hexdigest() for limit in value]
        return ascii([digests, [(limit.least, limit.most, limit.per_day) for limit in value]]).encode()

    def to_json(self, value: Limits) -> list[dict[str, Any]]:
        return [
            {key: getattr(limit, key) for key, default in _DEFAULTS.items() if getattr(limit, key) != default}
            | _amounts_to_json(limit.amounts)
            for limit in value
        ]

    def from_json(self, data: Any, field: Field, size: int) -> Limits:
        check_count(len(checked_list(data, field.name)), size)
        numbers = [str(node + 1) for node in range(size)]
        return [on_nodes(_from_json(entry, size, number), numbers, number) for number, entry in enumerate(data, 1)]

    def text(self, field: Field, instance: "Network") -> str:
        return limits_in_words(LimitRule.of(instance)) or "none"


def as_limits(value: Any) -> list[Limit]:
    """The argument `limits` as a list. One limit may stand alone."""
    if value is None:
        return []
    limits = list(value) if isinstance(value, Iterable) and not isinstance(value, str | Mapping) else [value]
    for limit in limits:
        if not isinstance(limit, Limit):
            raise InputError(f"The limits must be a list of pctsp.Limit, and one is {str(limit)[:40]!r}.")
    return limits


def with_limits(limits: Limits, added: Limits, labels: Sequence[str]) -> list[Limit]:
    """Both lists in one. An added limit replaces those that have its name, or if it has none, its amounts."""
    added = [on_nodes(limit, labels, number) for number, limit in enumerate(added, len(limits) + 1)]
    replaced = set(map(_identity, added))
    old = [on_nodes(limit, labels, number) for number, limit in enumerate(limits, 1)]
    return [limit for limit in old if _identity(limit) not in replaced] + added


def _identity(limit: Limit) -> tuple[str | bytes, bool]:
    """A limit for each day does not replace one for the whole trip."""
    return limit.name or limit.amounts.tobytes(), limit.per_day


def counted_nodes(limits: Limits, labels: Sequence[str]) -> list[int]:
    """The nodes that have an amount in any of the limits."""
    checked = [on_nodes(limit, labels, number) for number, limit in enumerate(limits, 1)]
    return sorted({node for limit in checked for node in np.flatnonzero(limit.amounts).tolist()})


def check_count(limits: int, size: int) -> None:
    if limits * size > MOST_AMOUNTS:
        raise InputError(f"There are {limits:,} limits; {size:,} nodes take at most {MOST_AMOUNTS // size:,}.")


def on_nodes(limit: Limit, labels: Sequence[str], number: int) -> Limit:
    """The limit with one checked amount a node. Messages call it by its `number` if it has no name."""
    amounts = limit.amounts
    try:
        if amounts is None:
            raise InputError("There are no amounts.")
        if isinstance(amounts, Mapping):
            given = to_floats(list(amounts.values()), "The amounts")
            if given.ndim != 1:
                raise InputError("Each node takes one amount.")
            amounts = np.zeros(len(labels))
            amounts[to_nodes(limit.amounts, len(labels), "the amounts' nodes")] = given
        amounts = np.abs(node_amounts(amounts, labels, "amount"))  # without any negative zero
    except InputError as error:
        raise InputError(f"Limit {repr(limit.name) if limit.name else number}: {error}") from None
    return replace(limit, amounts=frozen(amounts))


def _common_amount(amounts: Floats) -> float | None:
    """The amount, if all entries have the same."""
    return int_if_whole(amounts[0]) if len(amounts) and (amounts == amounts[0]).all() else None


def _amounts_to_json(amounts: Floats) -> dict[str, Any]:
    if (common := _common_amount(amounts)) is not None:
        return {"amounts": common}
    nodes = np.flatnonzero(amounts)
    return {"nodes": nodes.tolist(), "amounts": _common_amount(amounts[nodes]) or to_json_lists(amounts[nodes])}


def _from_json(entry: Any, size: int, number: int) -> Limit:
    if not isinstance(entry, dict) or "amounts" not in entry or entry.keys() - {*_DEFAULTS, "nodes", "amounts"}:
        raise InputError(f"Limit {number} must be an object with amounts, and perhaps nodes, {', '.join(_DEFAULTS)}.")
    amounts = entry["amounts"]
    if "nodes" in entry:
        nodes = to_nodes(map(from_json_index, checked_list(entry["nodes"], "nodes")), size, f"limit {number}'s nodes")
        given = amounts if isinstance(amounts, list) else [amounts] * len(nodes)
        if not len(given) == len(nodes) == len(set(nodes)):
            raise InputError(f"Limit {number} must name each of its nodes once, and have one amount for each.")
        amounts = dict(zip(nodes, given, strict=True))
    return Limit(amounts, **{key: entry[key] for key in _DEFAULTS if key in entry})
