"""Spans that must come through a translation exactly as they were written."""

import re

INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u202a-\u202e\u2066-\u2069"
EMOJI = (
    "(?:[\U0001f000-\U0001faff\u2600-\u27bf\u2b00-\u2bff\u231a-\u23ff]"
    "[\ufe0e\ufe0f\u200d\U000e0020-\U000e007f]*|[0-9#*]\ufe0f?\u20e3)+"
)
FIRST_STAND_IN = 0x100000
LAST_STAND_IN = 0x10FFFD
"""Private-use characters that stand for markup inside a sentence."""

PLACEHOLDER = (
    r"(?<!\d)%(?:\d+\$|\(\w+\))?[-+#0]?(?:\d+|\*)?(?:\.(?:\d+|\*))?(?:hh|ll|[hlzj])?[A-Za-z@]"
    r"(?![a-z]{2})|%\d+|%%"
    r"|\{\{[^{}\n]{1,80}\}\}|[$%#]?\{[\w.:!,<>#+\[\]-]{0,80}\}|\$[A-Za-z_]\w*"
)

# Every repeat that can fail is bounded, so that a long run without spaces costs linear time.
_ADDRESS_CHARACTER = r"[^\s<>\"“”«»()\[\]\U00100000-\U0010fffd]"
_KINDS = (
    rf"(?:[A-Za-z][\w+]{{1,15}}://|www\.|mailto:)"
    rf"(?:{_ADDRESS_CHARACTER}|\({_ADDRESS_CHARACTER}{{0,200}}\))+(?<![.,;:!?'’…])",
    r"\w[\w.+-]{0,63}@[\w-]{1,63}(?:\.[\w-]{1,63})+",
    r"`[^`\n]{1,200}`",
    PLACEHOLDER,
    r"</?[A-Za-z][\w:-]{0,40}(?: [\w:-]{1,40}=\"[^\"<>\n]{0,200}\"){0,10} ?/?>",
    r"&(?:[A-Za-z]{2,10}|#\d{1,7});|\\[A-Za-z]\w*",
    r"(?<![\w/%>)])(?:~|\.{1,2})?/[\w.-]*\w(?:/[\w.-]*\w)*/?",
    r"[A-Za-z]:\\[\w\\.-]*[\w\\]",
    r"(?<!\w)[@#]\w+",
    r"(?<![\w-])(?:--[A-Za-z][\w-]*|(?<=\s)-[A-Za-z](?![\w'’-]))",
    r"(?:_{0,2}[^\W_]{1,60}_+[^\W_]\w*|__[a-z]{1,30}__)(?:\.\w+)*(?:\(\))?",
    r"(?<![\w+])\+\d{1,3}(?:[ .-]\(?\d{1,4}+\)?){3,6}(?<!\))",
    r"(?:\(\d{3}\) ?|(?:1-)?\d{3}-)\d{3}-\d{4}(?!\d)",
    r"[A-Z]/[A-Z]\b",
    r"[A-Za-z]\w{0,60}(?:(?:\.|::)\w{1,60}){0,8}\(\)",
    r"[A-Za-z][\w-]{1,62}(?:\.[a-z][a-z\d]{1,15})+\b(?:/[\w./?=&%#-]*[\w/])?",
    r"v?\d{1,4}(?:\.\d{1,4})*\.\d{1,2}(?:\.\d{1,5})+(?!\d)|v\d+(?:\.\d+)+",
    r"[A-Z](?:\+\+|#)",
    r"(?<!\S)[:;]-?[()DP](?![^\s.,])",
    EMOJI,
    "[\ue000-\uf8ff\ufffc\U000f0000-\U0010fffd]",
)
PROTECTED = "|".join(_KINDS)


def placeholders(text: str) -> list[str]:
    return re.findall(PLACEHOLDER, text)
