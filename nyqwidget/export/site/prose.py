"""A notebook's markdown as HTML, with the mathematics found where Jupyter finds it."""

import html
import re
from collections.abc import Callable

import mistune
import nh3
from bs4 import BeautifulSoup, Tag
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

from nyqwidget.common.errors import InputError
from nyqwidget.export.site.maths import Typesetter

# Formulas are taken out first, or markdown would read their _, * and | as its own.
CODE_OR_MATHS = re.compile(
    r"""(?P<fence>^[ >]*(?P<bar>`{3,}|~{3,})[^`\n]*\n.*?^[ >]*(?P=bar))
      | (?P<ticks>`+)(?:(?!\n\n).)+?(?P=ticks)
      | (?P<dollar>\\{1,2}\$)
      | \$\$(?P<display>.+?)\$\$
      | \\\\\[(?P<bracketed>.+?)\\\\\]
      | (?P<bare>\\begin\{(?P<name>[a-z]+\*?)\}.+?\\end\{(?P=name)\})
      | \\\\\((?P<parenthesised>.+?)\\\\\)
      | \$(?P<inline>(?:\\text\{[^{}\n]*\}|\\.|(?!\n[ >]*\n)[^$\\])+)\$""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
DISPLAYED, IN_A_SENTENCE = ("display", "bracketed", "bare"), ("inline", "parenthesised")
PLACE = "\ue000{}\ue001"  # of a formula: private characters, which markdown leaves alone
PLACES = re.compile(PLACE.format(r"(\d+)"))
# A line must not break between a formula and the punctuation that touches it.
PLACES_IN_TEXT = re.compile(rf"([(“‘]*){PLACES.pattern}([.,:;?!)”’-]*)")


def highlighted(code: str, language: str) -> str:
    try:
        lexer = get_lexer_by_name(language)
    except ClassNotFound:
        lexer = get_lexer_by_name("text")
    spans = highlight(code, lexer, HtmlFormatter(nowrap=True))
    return f'<pre class="code"><code>{spans.rstrip()}</code></pre>'


class _Renderer(mistune.HTMLRenderer):
    def block_code(self, code: str, info: str | None = None) -> str:
        return highlighted(
            code, "text" if PLACES.search(code) else (info or "text").partition(" ")[0]
        )


class Prose:
    """Renders the markdown of one notebook. `warn` hears of each formula that stays as TeX."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn, self._typesetter = warn, Typesetter()
        renderer = _Renderer(escape=False, allow_harmful_protocols=["attachment:"])
        plugins = ["table", "strikethrough", "url", "task_lists"]
        self._markdown = mistune.create_markdown(renderer=renderer, plugins=plugins)

    def render(self, source: str) -> BeautifulSoup:
        formulas: list[re.Match[str]] = []

        def take_out(found: re.Match[str]) -> str:
            if found["fence"] or found["ticks"]:
                return found[0]
            if found["dollar"]:
                return "&#36;"
            formulas.append(found)
            return PLACE.format(len(formulas) - 1)

        def as_typed(text: str) -> str:
            return PLACES.sub(lambda x: formulas[int(x[1])][0], text)

        marked = CODE_OR_MATHS.sub(take_out, PLACES.sub("", source))
        rendered = str(self._markdown(_with_answers_set_apart(marked)))
        soup = BeautifulSoup(_without_scripts(rendered), "html.parser")
        for tag in soup.find_all():
            tag.attrs.update({k: as_typed(x) for k, x in tag.attrs.items() if isinstance(x, str)})
            if re.fullmatch("h[1-6]", tag.name) and not tag.get("id"):
                tag["id"] = as_typed(tag.text).strip().replace(" ", "-")  # as Jupyter names it
        for text in soup.find_all(string=PLACES):
            if text.find_parent(["code", "pre"]):
                text.replace_with(as_typed(text))
            else:
                escaped = html.escape(text, quote=False)
                typeset = PLACES_IN_TEXT.sub(lambda x: self._typeset(formulas, x), escaped)
                text.replace_with(BeautifulSoup(typeset, "html.parser"))
        for table in soup.find_all("table"):
            table.wrap(Tag(name="div", attrs={"class": "scrolls"}))
        return soup

    def _typeset(self, formulas: list[re.Match[str]], place: re.Match[str]) -> str:
        before, formula, after = place[1], formulas[int(place[2])], place[3]
        kind = next(x for x in (*DISPLAYED, *IN_A_SENTENCE) if formula[x])
        line_start = formula.string.rfind("\n", 0, formula.start()) + 1
        quoted = re.match("[ >]*", formula.string[line_start:])
        depth = quoted[0].count(">") if quoted else 0
        tex = re.sub(rf"\n(?: *>){{0,{depth}}}", "\n", formula[kind])  # less a block quote's marks
        try:
            if kind in DISPLAYED:
                return before + self._typesetter.display(tex) + after
            pieces = self._typesetter.inline(tex) or [""]
        except InputError as error:
            self._warn(str(error))
            return f'{before}<code class="tex">{html.escape(formula[0])}</code>{after}'
        pieces[0] = before + pieces[0]
        pieces[-1] += after
        return "<wbr>".join(f'<span class="inline">{x}</span>' for x in pieces)


def _without_scripts(rendered: str) -> str:
    """As in Jupyter, HTML in markdown may lay text out, but not run or reach beyond its cell."""
    extra = {"*": {"class", "id", "style", "title", "align"}, "details": {"open"}}
    extra |= {"a": {"href", "name"}, "input": {"type", "checked", "disabled"}, "font": {"color"}}
    return nh3.clean(
        rendered,
        tags=nh3.ALLOWED_TAGS | {"input", "font"},
        attributes=nh3.ALLOWED_ATTRIBUTES | extra,
        url_schemes=nh3.ALLOWED_URL_SCHEMES | {"attachment", "data"},
        attribute_filter=lambda _, name, x: None if name == "style" and "url(" in x else x,
        link_rel=None,
    )


def _with_answers_set_apart(source: str) -> str:
    """Markdown inside <details> is read only after a blank line, so see that there is one."""

    def set_apart(line: re.Match[str]) -> str:
        if line["fence"] or "`<" in line[0]:
            return line[0]
        gap = f"\n{line['margin']}\n{line['margin']}"
        text = re.sub(r"</summary> *", f"</summary>{gap}", line["text"])
        return line["margin"] + re.sub(r" *(<details\b|</details>)", rf"{gap}\1", text)

    fence = r"(?P<fence>^[ >]*(?P<bar>`{3,}|~{3,})(?s:.*?)^[ >]*(?P=bar))"
    tagged = r"^(?P<margin>[ >]*)(?P<text>.*(?:</summary>|</?details\b).*)$"
    return re.sub(f"{fence}|{tagged}", set_apart, source, flags=re.MULTILINE)
