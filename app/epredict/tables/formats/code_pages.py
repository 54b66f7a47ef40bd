"""Guessing a legacy code page.

A table has too few words for charset-normalizer alone, which takes "Zürich" for Cyrillic. So
only the code pages that give the most well-formed words are put to it.
"""

import re
from collections.abc import Callable
from functools import partial

_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_HANGUL = re.compile("[가-힣]")
_COMMON_HANGUL = set(
    "가간감강개거건검게격결경계고공과관광교구국군권금기김나남내년노농누는능니다단달담당대더데도독동"
    "된두드들등라랑래량러력로록료류르른를름리린림마만말매면명모목무문물미민바박반발방배백버번법변별"
    "병보복본부북분불비사산상새생서석선설성세소속송수순술스승시식신실심아안야약양어업없에여역연영예"
    "오온외요용우운울원월위유육은을음응의이인일임입있자작장재저적전점정제조족종좋주준중증지직진질차"
    "창책천철청체초촌총최추출충취치타탁태택토통트특파판패평포표품프필하학한할함합항해행현형호화확환"
    "활회후휴흥"
)
_LINE_END = re.compile(rb"[\r\n]")
_MOST_LINES = 500
_LONGEST_LINE = 2000
_SIGNS = "€£¥°µ²³§©®™±×·½¼¾ºª«»“”„‘’´–—…•¿¡№\xa0"
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœšž"
_CENTRAL = "áâäăąćçčďđéëęěíîĺľłńňóôöőŕřśşšţťúüůűýźżž"
_RUSSIAN = re.compile("[а-яёіїєґў]+")
_COMMON_CYRILLIC = "оеаинтсрвлкмд"
_CYRILLIC_VOWELS = re.compile("[аеёиоуыэюяіїє]")


def unusual_lines(data: bytes) -> list[bytes]:
    """The first lines that are not ASCII. Each begins and ends between characters."""
    lines: list[bytes] = []
    position = 0
    while len(lines) < _MOST_LINES and (found := _HIGH_BYTE.search(data, position)):
        before = data[max(position, found.start() - 40) : found.start()]
        end = _LINE_END.search(data, found.start())
        position = end.start() if end else len(data)
        rest = data[found.start() : position]
        if len(rest) > _LONGEST_LINE:
            rest = rest[:_LONGEST_LINE].rstrip(bytes(range(0x30, 0x100))) or rest[:_LONGEST_LINE]
        lines.append(_LINE_END.split(before)[-1] + rest)
    return lines


def guess_code_page(data: bytes) -> str:
    sample = b"\n".join(dict.fromkeys(unusual_lines(data)))
    scores = {encoding: _score(sample, encoding) for encoding in _WELL_FORMED}
    best = max(scores.values())
    fitting = [encoding for encoding, score in scores.items() if score >= best - 0.02]
    if best < 0:
        return "latin-1"
    if len(fitting) == 1 or fitting[0] == "cp1252":
        return fitting[0]
    # Hangul fills part of the range of Chinese, which would not stay inside it for long,
    # nor keep to the common syllables.
    syllables = set(_HANGUL.findall(sample.decode("cp949"))) if "cp949" in fitting else set()
    if len(syllables) >= 8 or len(syllables & _COMMON_HANGUL) >= max(2, 0.8 * len(syllables)):
        return "cp949"
    from charset_normalizer import from_bytes

    matches = [match for match in from_bytes(sample, cp_isolation=fitting) if match.coherence]
    known = [name for match in matches for name in fitting if name in match.could_be_from_charset]
    return (known or fitting)[0]


def _score(sample: bytes, encoding: str) -> float:
    """How well-formed the words outside ASCII are, from 0 to 1, or -1 if it does not decode."""
    try:
        words = {word for word in _WORD.findall(sample.decode(encoding)) if not word.isascii()}
    except UnicodeDecodeError:
        return -1
    return sum(map(_WELL_FORMED[encoding], words)) / max(1, len(words))


def _without_signs(word: str) -> list[str]:
    """The word's runs of letters, or none if a sign stands where writing has none."""
    if re.search(
        f"[^\\W{_SIGNS}][£¥§©±½¼¾¿¡«»³]+[^\\W{_SIGNS}]|[£¥§©±½¼¾¿¡·×][{_SIGNS[:-1]}]", word
    ):
        return ["?"]
    return [part for part in re.split(f"[{_SIGNS}]", word) if not part.isascii()]


def _has_ordinary_case(word: str) -> bool:
    return word.replace("ß", "").isupper() or word[1:] == word[1:].lower()


def _latin(accented: str, word: str) -> float:
    def fits(part: str) -> bool:
        marked = [letter for letter in part.lower() if not letter.isascii()]
        sparse = len(marked) < len(part) or len(part) == 1
        return sparse and set(marked) <= set(accented) and _has_ordinary_case(part)

    if len(word) == 1 and word.lower() in accented and word.lower() not in "àéèåø":
        return 0.5  # Not a word in these languages, and perhaps a Cyrillic initial.
    return all(part != "?" and fits(part) for part in _without_signs(word))


def _cyrillic(word: str) -> float:
    def rating(part: str) -> float:
        lower = part.lower()
        if not _RUSSIAN.fullmatch(lower) or not _has_ordinary_case(part) or lower[0] in "ьъы":
            return 0
        if len(part) > 3 and not _CYRILLIC_VOWELS.search(lower):
            return 0
        if len(part) == 2 and part.isupper():
            return 0.8  # As a Chinese character looks in this code page.
        # The wrong one of two Cyrillic code pages gives rarer letters.
        return 0.75 + 0.25 * sum(letter in _COMMON_CYRILLIC for letter in lower) / len(lower)

    return min(map(rating, _without_signs(word)), default=1)


def _east_asian(encoding: str, common: tuple[tuple[int, int], ...], word: str) -> float:
    """The share of characters in the ranges that the national standard gives to common ones."""
    codes = [int.from_bytes(each.encode(encoding, "ignore")) for each in word if not each.isascii()]
    share = sum(any(low <= code <= high for low, high in common) for code in codes) / len(codes)
    return share / 2 if re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word) else share


_WELL_FORMED: dict[str, Callable[[str], float]] = {
    "cp1252": partial(_latin, _WESTERN),
    "cp1251": _cyrillic,
    "cp932": partial(_east_asian, "cp932", ((0x8140, 0x8396), (0x889F, 0x9872))),
    "gb18030": partial(_east_asian, "gb2312", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    "cp1250": partial(_latin, _CENTRAL),
    "mac_roman": partial(_latin, _WESTERN),
    "cp850": partial(_latin, _WESTERN),
    "koi8_r": _cyrillic,
    "cp866": _cyrillic,
    "big5": partial(_east_asian, "big5", ((0xA140, 0xC67E),)),
    "euc_jp": partial(_east_asian, "euc_jp", ((0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3))),
    "cp949": partial(_east_asian, "euc_kr", ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE))),
}
