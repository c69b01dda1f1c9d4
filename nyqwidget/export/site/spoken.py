"""The values that a text names for a slider, so that the slider can stop at them."""

import re
import unicodedata

from nyqwidget.input.ranges import Range

MOST_SPOKEN = 12  # stops that a slider takes from its text, beyond the round ones
DECIMAL = r"\d+(?:\.\d+)?"
NUMBER = re.compile(rf"(?<![\w.^)])(-?{DECIMAL}(?:e-?\d+)?)(?:/({DECIMAL}))?(?![\w^]|\.\d)")
ORDINARY_WORDS = ("a", "A", "I")  # these name a slider only in a formula or in code


def spoken_values(text: str, names: tuple[str, ...], span: Range) -> list[float]:
    """Return the numbers within a range from the paragraphs that use any of a slider's names.

    Those that stand nearest to the name, as in "K = 25", come first.
    """
    found: list[tuple[int, float]] = []
    for paragraph in re.split(r"\n\s*\n", text):
        plain = _plain(paragraph)
        places = [x for name in names for x in _places(_plain(name), plain)]
        for number in NUMBER.finditer(plain) if places else ():
            if below := float(number[2] or 1):
                distance = min(abs(number.start() - x) for x in places)
                found.append((distance, float(number[1]) / below))
    within = (value for _, value in sorted(found) if span.low <= value <= span.high)
    return list(dict.fromkeys(within))[:MOST_SPOKEN]


def _plain(text: str) -> str:
    r"""Write K_{p}, K_p and Kp alike, and τ, tau and \tau."""
    text = re.sub(
        rf"\\[dt]?frac(?:\{{({DECIMAL})\}}|(\d))(?:\{{({DECIMAL})\}}|(\d))", r" \1\2/\3\4", text
    )
    text = re.sub(r"_?\{?\\(?:mathrm|mathit|text)\b|[_{}]", "", text.replace("−", "-"))
    text = re.sub(r"\\([a-zA-Z]+)(?=\d)", r"\\\1 ", text)
    return re.sub("[α-ω]", lambda x: _greek(x[0]), text)


def _greek(letter: str) -> str:
    return unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")


def _places(name: str, text: str) -> list[int]:
    places = [x.end() for x in re.finditer(rf"\b{re.escape(name)}\b", text)]
    if name not in ORDINARY_WORDS:
        return places
    return [
        x
        for x in places
        if text.count("$", 0, x) % 2 or text.count("`", 0, x) % 2 or re.match(" *[=<>]", text[x:])
    ]
