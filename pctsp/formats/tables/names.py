"""How a second table refers to the nodes of the first: by name, by id, or by number."""

from collections import Counter
from collections.abc import Iterable, Sequence

from pctsp.formats.tables.grid import from_text


class Names:
    def __init__(self, labels: Sequence[str], ids: Sequence[str] = ()) -> None:
        self.labels, self.ids = list(labels), list(ids)

    def __len__(self) -> int:
        return len(self.labels)

    def matching(self, references: Iterable[str], *, by_number: bool = True) -> dict[str, int]:
        """The node of each reference that has one, under the one way of naming that explains the most of them."""
        wanted = set(references)
        numbers = [[str(node + first) for node in range(len(self))] for first in (1, 0) if by_number]
        best: dict[str, int] = {}
        for names in (self.labels, self.ids, *numbers):
            for key in (_spelling, lambda name: _spelling(name).casefold()):
                index = {key(name): node for node, name in enumerate(names)}
                found = {name: index[key(name)] for name in wanted if key(name) in index}
                if len(found) > len(best) and len(index) == len(names):
                    best = found
        return best

    def is_repeated(self, node: int) -> bool:
        """Whether several nodes had this one's name, so that the name alone cannot say which is meant."""
        return f"{self.labels[node]} (2)" in self.labels


def _spelling(name: str) -> str:
    return " ".join(from_text(name).split()).removesuffix(".0")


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
