"""The words of a column's name, and the ideas that they stand for."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from mudline.readers.tabular.vocabulary import PHRASES, SPELLINGS

_IDEAS = {word: ideas.split() for ideas, words in SPELLINGS.items() for word in words.split()}
# Chinese, Japanese and Korean put no blanks between words.
_UNSPACED = re.compile(
    "|".join(sorted((word for word in _IDEAS if word >= "\u3000"), key=len, reverse=True))
)
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\d)(?=[A-Z]|[a-z]{2})")
_LONGEST_WORD = 40
_SHORTEST_MISSPELLED = 6
_SHORTEST_RUN = 7
_SUBJECTS = {"wind", "wave", "peak", "significant"}
_QUANTITIES = ("speed", "direction", "period", "height")


class Words(NamedTuple):
    """The ideas in a name, and its words that are not understood."""

    ideas: frozenset[str]
    unknown: tuple[str, ...]


@lru_cache(maxsize=8192)
def words_of(name: str) -> Words:
    """Understand `WindSpeed_Avg`, `windspeed avg` and `WS mean` alike."""
    text = _UNSPACED.sub(r" \g<0> ", _without_accents(name).replace("_", " "))
    for phrase, word in PHRASES.items():
        text = re.sub(phrase, f" {word} ", text, flags=re.IGNORECASE)
    ideas: list[str] = []
    unknown = []
    for chunk in re.findall(r"[^\W_]+", text):
        for part in [chunk] if chunk.casefold() in _IDEAS else _CAMEL.split(chunk):
            word = part.casefold()
            numbered = word not in _IDEAS and not re.match(r"[xyz]\d", word)
            stem = word.rstrip("0123456789") if numbered else word
            if (found := _joined(stem)) is not None:
                ideas += found
            elif len(word) > 1:
                unknown.append(word)
                ideas += guessed_ideas(word)
    if _SUBJECTS & {*ideas} and not {*_QUANTITIES} & {*ideas}:
        ideas += [idea for word in unknown for idea in _abbreviated(word)[:1]]
    return Words(frozenset(ideas), tuple(unknown))


@lru_cache(maxsize=8192)
def guessed_ideas(unknown: str) -> tuple[str, ...]:
    """What a word that is not understood may stand for."""
    word = unknown.rstrip("0123456789")
    return _misspelled(word) or _partly_known(word)


def _misspelled(word: str) -> tuple[str, ...]:
    """The ideas of the known words that differ by one letter, not the first, if they agree."""
    if not _SHORTEST_MISSPELLED <= len(word) <= _LONGEST_WORD:
        return ()
    meant = {ideas for each in _shortened(word) for ideas in _near_words().get(each, ())}
    return meant.pop() if len(meant) == 1 else ()


def _shortened(word: str) -> set[str]:
    return {word[:n] + word[n + 1 :] for n in range(1, len(word) + 1)}


@cache
def _near_words() -> dict[str, list[tuple[str, ...]]]:
    near: dict[str, list[tuple[str, ...]]] = {}
    for word, ideas in _IDEAS.items():
        for each in _shortened(word) if len(word) > _SHORTEST_MISSPELLED else ():
            near.setdefault(each, []).append(tuple(ideas))
    return near


def _partly_known(word: str) -> tuple[str, ...]:
    """The ideas of known words that end or start it, as in `rawwindspeed`.

    One alone says too little: `directional` is no direction.
    """
    for length in range(min(len(word), _LONGEST_WORD) - 2, _SHORTEST_RUN - 1, -1):
        for part in (word[-length:], word[:length]):
            if len(found := _joined(part) or ()) > 1:
                return found
    return ()


def _abbreviated(word: str) -> list[str]:
    """The quantity whose first letter and some others the word has, as in `WindDr` or `PeakPd`."""
    letters = ".*".join(map(re.escape, word)) if len(word) < 5 else "$"
    return [each for each in _QUANTITIES if re.match(letters, each)]


@lru_cache(maxsize=8192)
def _joined(word: str) -> tuple[str, ...] | None:
    """The ideas of a word that is known, or is known words written together.

    The last may be cut short, as in `Direc`, if all that start so mean the same.
    """
    if not word or word in _IDEAS:
        return tuple(_IDEAS.get(word, ()))
    cuts = range(len(word) - 2, 1, -1) if 4 < len(word) <= _LONGEST_WORD else ()
    for cut in cuts:
        if word[:cut] in _IDEAS and (rest := _joined(word[cut:])) is not None:
            return (*_IDEAS[word[:cut]], *rest)
    meant = {tuple(ideas) for known, ideas in _IDEAS.items() if known.startswith(word)}
    return meant.pop() if len(meant) == 1 and len(word) > 3 else None


def _without_accents(text: str) -> str:
    apart = unicodedata.normalize("NFKD", text.replace("\u0131", "i"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", apart))
