"""The verdict, notes and legend as HTML, for the widget and the saved page. All text is escaped."""

import html
from collections.abc import Iterable
from functools import lru_cache

from nyqwidget.scene import palette
from nyqwidget.scene.labels import text_width
from nyqwidget.scene.shapes import INK, Headline, Key


def text(plain: str) -> str:
    """Escape for HTML, and keep MathJax from finding its delimiters in it."""
    escaped = html.escape(plain)
    return escaped.replace("\\", "<span>\\</span>").replace("$", "<span>$</span>")


def headline(line: Headline | None) -> str:
    if line is None:
        return ""
    word = f'<b style="color:{line.colour}">{text(line.word)}</b>'
    reason = f'<span style="--ems:{text_width(line.reason):.1f}">{text(line.reason)}</span>'
    return f'<div class="nyq-verdict" role="status">{word} {reason}</div>'


def block(plain: str, attributes: str) -> str:
    """Put text on lines of its own. The `attributes` are ours, and are not escaped."""
    return f"<div {attributes}>{text(plain)}</div>"


def notes(sentences: Iterable[str]) -> str:
    return "".join(block(sentence, 'class="nyq-note"') for sentence in sentences)


def feedback(is_correct: bool, plain: str) -> str:
    sign, colour = ("✓", palette.STABLE) if is_correct else ("✗", palette.UNSTABLE)
    return f'<b style="color:{colour}">{sign}</b> {text(plain)}'


def error(message: str) -> str:
    return f'<pre class="nyq-error" role="alert">{text(message)}</pre>' if message else ""


@lru_cache(maxsize=8)
def legend(keys: tuple[Key, ...]) -> str:
    def line(key: Key) -> str:
        colour = "inherit" if key.colour == INK else key.colour
        if key.sign in ("━", "▬"):
            kind = "nyq-line" if key.sign == "━" else "nyq-band"
            return f'<div><i class="{kind}" style="background:{colour}"></i>{text(key.text)}</div>'
        return f'<div><i style="color:{colour}">{key.sign}</i>{text(key.text)}</div>'

    return f'<div class="nyq-legend">{"".join(map(line, keys))}</div>'


STYLE = """
.nyq-verdict {font-size: 1.2em; line-height: 1.25}
.nyq-verdict b {font-size: 1.4em; margin-right: .4em; white-space: nowrap}
.nyq-note {font-size: .87em; line-height: 1.3; margin: 2px 0; padding-left: .6em;
  border-left: 3px solid #b87800}
.nyq-legend {font-size: .87em; line-height: 1.45; white-space: nowrap}
.nyq-legend i {display: inline-block; width: 1.2em; margin-right: .4em; font-style: normal;
  text-align: center; vertical-align: middle}
.nyq-line {height: .3em} .nyq-band {height: .6em; opacity: .35}
pre.nyq-error.nyq-error {white-space: pre-wrap; font: .93em/1.3 monospace; margin: 2px 0;
  padding: 4px 8px; border-left: 4px solid #e0342c; background: #e0342c18}
"""
