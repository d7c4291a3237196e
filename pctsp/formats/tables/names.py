"""How a second table refers to the nodes of the first: by name, by id, or by number."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from pctsp.formats.tables.grid import from_text


class Names:
    def __init__(self, labels: Sequence[str], ids: Sequence[str] = ()) -> None:
        self.labels, self.ids = list(labels), list(ids)
        self._label_set = set(labels)

    def __len__(self) -> int:
        return len(self.labels)

    def matching(self, references: Iterable[str], *, by_number: bool = True) -> dict[str, int]:
        """The node of each reference that has one, under the one way of naming that explains the most of them."""
        wanted = set(references)
        numbers = [[str(node + first) for node in range(len(self))] for first in (1, 0) if by_number]
        best: dict[str, int] = {}
        for names in (self.labels, self.ids, *numbers):
            for key in (_spelling, lambda name: _spelling(name).casefold(), loose_key):
                index = {key(name): node for node, name in enumerate(names)}
                found = {name: index[key(name)] for name in wanted if key(name) in index}
                if len(found) > len(best) and len(index) == len(names):
                    best = found
                if len(best) == len(wanted):
                    return best
        return best

    def is_repeated(self, name: str) -> bool:
        """Whether several nodes had this name, so that the name alone cannot say which is meant."""
        return name in self._label_set and f"{name} (2)" in self._label_set


@lru_cache(maxsize=1 << 14)
def loose_key(name: str) -> str:
    """A name without case, accents, spaces or punctuation. R writes New York as New.York, and 1101 as X1101."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", _spelling(name)).casefold()))
    if re.fullmatch(r"[-+.,\d]*", name):
        return _spelling(name).lstrip("0") or name[:1]
    return re.sub(r"^x(?=\d+$)", "", letters) or name


def _spelling(name: str) -> str:
    return " ".join(from_text(name).split()).removesuffix(".0")


def look_alikes(names: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs of names that differ only in case, accents, spaces or punctuation."""
    first: dict[str, str] = {}
    pairs = [(first.setdefault(loose_key(name), name), name) for name in names]
    return [(earlier, later) for earlier, later in pairs if earlier != later]


def distinct(names: list[str]) -> list[str]:
    """The names, with each repeat numbered: "Springfield", "Springfield (2)"."""
    taken, counts, result = set(names), Counter[str](), []
    for name in names:
        counts[name] += 1
        label = name
        while counts[name] > 1 and (label := f"{name} ({counts[name]})") in taken:
            counts[name] += 1
        taken.add(label)
        result.append(label)
    return result
