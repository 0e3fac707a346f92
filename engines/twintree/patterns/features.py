"""Binary feature vectors, held as bit masks."""

from collections.abc import Iterable


class Features:
    """Gives each feature name a bit. Setting a member of a group clears the group's others."""

    def __init__(self) -> None:
        self.bits: dict[str, int] = {}
        self.groups: dict[str, int] = {}
        self.local = 0
        """Features that a phrase does not take over from its head."""
        self._names: list[str] = []
        self._rivals: dict[int, int] = {}

    def bit(self, name: str) -> int:
        bit = self.bits.get(name)
        if bit is None:
            bit = self.bits[name] = 1 << len(self._names)
            self._names.append(name)
        return bit

    def mask(self, names: Iterable[str]) -> int:
        """A group's name stands for all its members."""
        mask = 0
        for name in names:
            mask |= self.groups.get(name) or self.bit(name)
        return mask

    def names(self, mask: int) -> list[str]:
        found = []
        while mask:
            highest = mask.bit_length() - 1
            found.append(self._names[highest])
            mask ^= 1 << highest
        return sorted(found)

    def add_group(self, name: str, members: Iterable[str]) -> None:
        self.groups[name] = self.groups.get(name, 0) | self.mask(members)
        self._rivals.clear()

    def rivals(self, mask: int) -> int:
        """The features that setting `mask` clears."""
        found = self._rivals.get(mask)
        if found is None:
            found = 0
            for group in self.groups.values():
                if group & mask:
                    found |= group
            found = self._rivals[mask] = found & ~mask
        return found

    def overlay(self, base: int, mask: int) -> int:
        return base & ~self.rivals(mask) | mask
