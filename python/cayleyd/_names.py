"""The user's names for the moves, and the stand-ins by which the daemon knows those that it cannot use."""

from __future__ import annotations

import re
from typing import Iterable

# A name may have commas between brackets, as R[0,3] has.
_BRACKETED = re.compile(r'[^\s.,"]*[(\[][^\s."()\[\]]*[)\]][^\s.,"]*')

# A name that spells out its permutation would make each result as large as its moves times its points.
_LONGEST = 32


class MoveNames:
    """Pairs each name with one that can be part of a word: CayleyPy's R[0..3] is R[0,3], and its 1,0,2 is 1_0_2."""

    def __init__(self, names: Iterable[object] = ()) -> None:
        self.own: dict[str, str] = {}  # by the daemon's name, in the order of the moves
        own_names = [str(name) for name in names]
        reserved = set(own_names)
        for index, own in enumerate(own_names):
            name = _usable(own)
            if len(name) > _LONGEST and (name != own or "," in own):
                name = f"g{index}"
            while not name or name in self.own or name != own and name in reserved:
                name += f"_{index}"
            self.own[name] = own
        self.indices = {name: index for index, name in enumerate(self.own)}
        self._by_own = {own: name for name, own in reversed(self.own.items())}

    def for_daemon(self, own: str) -> str:
        return self._by_own.get(own, own)

    def for_user(self, name: str) -> str:
        return self.own.get(name, name)

    def for_display(self, name: str) -> str:
        own = self.for_user(name)
        return name if len(own) > _LONGEST else own

    def text_for_daemon(self, text: str) -> str:
        """Puts the stand-ins into the text of a word, such as CayleyPy's R[0..1].R[2..5]. The longest name wins."""
        lengths = sorted({len(own) for own, name in self._by_own.items() if own and own != name}, reverse=True)
        if not lengths:
            return text
        pieces = []
        at = 0
        while at < len(text):
            piece = next((text[at:at + n] for n in lengths if self._is_name(text, at, at + n)), text[at])
            pieces.append(self.for_daemon(piece) if self._is_name(text, at, at + len(piece)) else piece)
            at += len(piece)
        return "".join(pieces)

    def _is_name(self, text: str, start: int, end: int) -> bool:
        neighbours = text[start - 1:start] + text[end:end + 1]
        return end <= len(text) and not re.search(r"\w", neighbours) and text[start:end] in self._by_own

    def aliases(self) -> dict[str, str]:
        """Returns the other spelling that a file of paths may have for a stand-in: the whole name, as one word."""
        spellings = {_one_word(own): name for own, name in self._by_own.items()}
        return {spelling: name for spelling, name in spellings.items() if spelling and spelling not in self.own}


def _usable(own: str) -> str:
    with_commas = re.sub(r"\.\.|,? +", ",", own)
    return with_commas if _BRACKETED.fullmatch(with_commas) else _one_word(own)


def _one_word(own: str) -> str:
    return own if _BRACKETED.fullmatch(own) else re.sub(r'[\s.,"]', "_", own)
