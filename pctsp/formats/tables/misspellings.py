"""Which role a header was meant to name, where it has a typing error."""

import difflib
from collections.abc import Iterable

from pctsp.formats.tables.roles import names_of, role_of, words

_PLAINEST_NAMES = 5  # only this many of each role's names are compared
_SHORTEST_NAME = 5
_LONG_NAME = 8  # a name of this length can have two errors and still be known
_LIKELY_MISSPELLING = 0.8  # difflib's measure of likeness
# The English words that the rules below would take for typing errors.
_ORDINARY_WORDS = frozenset(
    "banded banged banked banner binned dell deport deposit deposited deposition depositions depositor "  # noqa: SIM905
    "depositories depositors depository deposits dept despot eluded excused exuded lapel lassitude libel pace palace "
    "peace personalities placed placer plaice plane plate pride prime regard rehired requiem requested requite retired "
    "revenge rewired reword scare scone scope scorer scorn serviced servicemen serviette servile shore skipping smart "
    "snore sore spore star stare stark stars stat swore warehousing warhorse".split()
)


def misspelt_role(header: str, roles: Iterable[str]) -> str | None:
    """The one of these roles whose name a header nearly is, as "Latittude" is, and "State" or "Altitude" is not."""
    typed = "".join(words(header))
    if role_of(header) is not None or typed in _ORDINARY_WORDS:
        return None
    for role in roles:
        for name in names_of(role)[:_PLAINEST_NAMES]:
            if len(name) >= _SHORTEST_NAME and typed[:1] == name[0] and _is_typing_error(typed, name):
                return role
    return None


def _is_typing_error(typed: str, name: str) -> bool:
    """Whether one letter is missing, added or wrong, or two neighbours are swapped; in a long name, a little more."""
    if len(name) >= _LONG_NAME:
        return difflib.SequenceMatcher(None, typed, name).ratio() >= _LIKELY_MISSPELLING
    if len(typed) != len(name):
        shorter, longer = sorted((typed, name), key=len)
        return any(longer[:at] + longer[at + 1 :] == shorter for at in range(len(longer)))
    wrong = [at for at in range(len(name)) if typed[at] != name[at]]
    return len(wrong) == 1 or (len(wrong) == 2 and wrong[1] == wrong[0] + 1 and sorted(typed) == sorted(name))
