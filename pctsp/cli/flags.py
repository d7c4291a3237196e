"""Flags that several commands share, and flags that derive from a table's options."""

import inspect
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Protocol, TypeVar

import typer

from pctsp.problem.errors import InputError
from pctsp.problem.options import Option

Command = TypeVar("Command", bound=Callable[..., None])
Flags = dict[str, Any]  # a parameter's annotation, by its name


class HasOptions(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def options(self) -> tuple[Option, ...]: ...


def flag(name: str, help: str, metavar: str = "") -> Flags:
    """A flag that takes text, which the package checks; or without `metavar`, a switch. Not given, it is None."""
    spelled = name.replace("_", "-")
    if not metavar:
        return {name: Annotated[bool | None, typer.Option(f"--{spelled}/--no-{spelled}", help=help)]}
    return {name: Annotated[str | None, typer.Option(f"--{spelled}", metavar=metavar, help=help)]}


def option_flags(entries: Iterable[HasOptions]) -> Flags:
    """One flag for each option in a table, saying which entries take it."""
    owners: dict[str, list[tuple[str, Option]]] = {}
    for entry in entries:
        for option in entry.options:
            owners.setdefault(option.name, []).append((entry.name, option))
    flags: Flags = {}
    for name, uses in owners.items():
        option, takers = uses[0][1], ", ".join(dict.fromkeys(owner for owner, _ in uses))
        choices = "|".join(dict.fromkeys(choice for _, use in uses for choice in use.choices))
        is_switch = all(isinstance(use.default, bool) for _, use in uses)
        flags |= flag(name, f"({takers}) {option.help}", "" if is_switch else choices or "N")
    return flags


def with_flags(*groups: Flags) -> Callable[[Command], Command]:
    """Adds flags to a command, which receives them in its `**flags`."""

    def extend(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        added = {name: annotation for group in groups for name, annotation in group.items()}
        own += [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            for name, annotation in added.items()
        ]
        command.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        command.__annotations__ |= added
        return command

    return extend


def given(flags: dict[str, Any], group: Flags) -> dict[str, Any]:
    """The values of those flags of a group that the user gave."""
    return {name: flags[name] for name in group if flags[name] is not None}


def pairs(text: str, separator: str) -> dict[str, str]:
    """`a=1,b=2` as a mapping."""
    parts = [part.partition("=") for part in text.split(separator) if part.strip()]
    for key, sign, _ in parts:
        if not sign:
            raise InputError(f"In {text!r}, {key!r} has no value; write NAME=VALUE.")
    return {key.strip().replace("-", "_"): value.strip() for key, _, value in parts}


def named_with_options(text: str) -> tuple[str, dict[str, str]]:
    """`bc:separation=lp:combs=none` as a name and its options."""
    name, _, options = text.partition(":")
    return name.strip(), pairs(options, ":")
