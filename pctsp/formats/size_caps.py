"""How large a file may be. A server that several people share lowers these caps when it starts."""

from dataclasses import dataclass

from pctsp.problem.errors import InputError

# Holds for a file and for what it unpacks to. A full matrix of 6,000 nodes, seven characters a cost, fits.
MAX_BYTES = 300_000_000


@dataclass
class SizeCaps:
    bytes: int = MAX_BYTES
    nodes: int | None = None  # None leaves only the limit of the problem itself

    @property
    def too_large(self) -> str:
        return f"over the limit of {self.bytes / 10**6:.3g} MB"

    def check_nodes(self, size: int) -> None:
        if self.nodes is not None and size > self.nodes:
            raise InputError(f"This instance has {size:,} nodes, and this server takes at most {self.nodes:,}.")


SIZE_CAPS = SizeCaps()
