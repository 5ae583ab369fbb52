"""What can be claimed about a map."""

from dataclasses import dataclass
from typing import Literal

from solver.model.maps import Map
from solver.model.sequence import Side

MapProperty = Literal["bijection", "injection", "into"]


@dataclass(frozen=True)
class MapClaim:
    """For every n >= 0 the map takes source to target and keeps the end height."""

    map: Map
    source: Side
    target: Side
    kind: MapProperty = "bijection"
    inverse: Map | None = None
    end: int | None = None
    """Only the paths that end at this height."""

    def inverted(self) -> "MapClaim":
        """The same claim, told from the side of the stated inverse."""
        if self.inverse is None:
            raise ValueError("the claim states no inverse")
        return MapClaim(self.inverse, self.target, self.source, self.kind, self.map, self.end)
