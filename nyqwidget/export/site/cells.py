"""The cells of a notebook that has been run, as the blocks of a chapter."""

import base64
import html
import io
import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any
from urllib.parse import unquote

import nbformat
from bs4 import BeautifulSoup, Tag
from PIL import Image

from nyqwidget.export.site.chapter import Chapter, Section
from nyqwidget.export.site.picture import MIME, Output
from nyqwidget.export.site.prose import Prose, highlighted
from nyqwidget.export.site.running import COLOUR_CODE, Cell, Notebook, tags
from nyqwidget.export.site.templates import fill

COLAB_TITLE = re.compile(r"\A# ?@title .*\n")  # what Colab shows of a folded cell
LEAST_SCALE = 0.6  # of a figure on a phone: it scrolls before its words are too small to read
ENDINGS = {"image/svg+xml": ".svg", "image/png": ".png", "image/jpeg": ".jpg", "image/gif": ".gif"}


def chapter_of(notebook: Notebook) -> Chapter:
    chapter = Chapter(notebook.name)
    writer = _Writer(chapter)
    for cell in notebook.cells.values():
        (writer.markdown if cell.cell_type == "markdown" else writer.code)(cell)
    _outline(chapter, writer.texts)
    return chapter


def document_of(path: str, markdown: str) -> Chapter:
    return chapter_of(Notebook(path, {1: nbformat.v4.new_markdown_cell(markdown)}))


class _Writer:
    def __init__(self, chapter: Chapter) -> None:
        self._chapter, self._prose = chapter, Prose(chapter.warn)
        self.texts: list[BeautifulSoup] = []
        self._has_picture, self._figure = False, ""

    def markdown(self, cell: Cell) -> None:
        text = self._prose.render(cell.source)
        for image in text.select('img[src^="attachment:"]'):
            name = unquote(str(image["src"]).removeprefix("attachment:"))
            data = cell.get("attachments", {}).get(name, {})
            if kind := next((x for x in ENDINGS if x in data), None):
                image["src"] = self._chapter.add_file(_decoded(data[kind]), ENDINGS[kind])
        self.texts.append(text)
        self._chapter.blocks.append(text)

    def code(self, cell: Cell) -> None:
        blocks, is_figure = self._chapter.blocks, "figure" in tags(cell)
        title = re.match(r"# ?@title +(?:Figure: *)?(.*)", cell.source)
        self._figure = title[1] if title else "Figure"
        language = "text" if cell.source.startswith("%%nyquist") else "ipython3"
        source = highlighted(COLAB_TITLE.sub("", cell.source), language)
        if not is_figure:
            blocks.append(source)
        printed = ""
        for output in cell.outputs:
            if output.output_type == "stream":  # warnings would name the builder's own files
                printed += output.text * (output.name == "stdout")
            elif output.output_type == "error":
                printed += f"{output.ename}: {output.evalue}\n"
            else:
                blocks += [_printed(printed), self._shown(output.data, output.metadata)]
                printed = ""
        blocks.append(_printed(printed))
        if is_figure:
            summary = "<summary>Code for this figure</summary>"
            blocks.append(f'<details class="source">{summary}{source}</details>')

    def _shown(self, data: Mapping[str, Any], metadata: Mapping[str, Any]) -> BeautifulSoup | str:
        if MIME in data:
            return self._widgets(Output(**data[MIME]))
        if kind := next((x for x in ENDINGS if x in data), None):
            return self._image(data, kind, metadata.get(kind, metadata).get("width"))
        if "text/html" in data:
            return BeautifulSoup(f'<div class="scrolls">{data["text/html"]}</div>', "html.parser")
        if marked := data.get("text/markdown") or data.get("text/latex"):
            return self._prose.render(marked)
        return _printed(data.get("text/plain", ""))

    def _widgets(self, output: Output) -> str:
        for warning in output.warnings:
            self._chapter.warn(warning)
        self._chapter.files |= {path: x.encode() for path, x in output.files.items()}
        self._chapter.styles.add(output.style)
        is_first = bool(output.files) and not self._has_picture
        self._has_picture |= is_first
        return output.html + (fill("limits.html") if is_first else "")

    def _image(self, data: Mapping[str, Any], kind: str, width: object) -> str:
        content, size = _decoded(data[kind]), ""
        if kind != "image/svg+xml":  # with its size known, the page does not jump as it loads
            across, up = Image.open(io.BytesIO(content)).size
            width = width if isinstance(width, int) and width else across
            size = f' width="{width}" height="{round(up * width / across)}"'
            size += f' style="min-width:{round(LEAST_SCALE * width)}px"'
        path, words = self._chapter.add_file(content, ENDINGS[kind]), data.get("text/plain", "")
        words = html.escape(self._figure if words.startswith("<") else words)
        image = f'<img src="{path}" alt="{words}"{size}>'
        return f'<figure class="plate"><a href="{path}">{image}</a></figure>'


def _decoded(data: str) -> bytes:
    return data.encode() if data.lstrip().startswith("<") else base64.b64decode(data)


def _printed(text: str) -> str:
    plain = COLOUR_CODE.sub("", text).strip("\n")
    return plain and f'<pre class="printed">{html.escape(plain)}</pre>'


def _outline(chapter: Chapter, texts: list[BeautifulSoup]) -> None:
    """Lift the title out of the text, and list the sections under names that differ."""
    taken: set[str] = set()
    chapter.plain_title = PurePath(chapter.notebook).stem
    for heading in (x for text in texts for x in text.select("h1, h2, h3, h4, h5, h6")):
        anchor = wanted = str(heading["id"])
        while anchor in taken:
            anchor = f"{wanted}-{len(taken)}" if anchor == wanted else f"{anchor}-"
        taken.add(anchor)
        heading["id"] = anchor
        if heading.name == "h1" and not chapter.title:
            chapter.title, chapter.plain_title = _without_links(heading), heading.text
            chapter.anchor = anchor
            heading.extract()
        elif heading.name in ("h1", "h2"):
            chapter.sections.append(Section(anchor, _without_links(heading)))
    chapter.title = chapter.title or html.escape(chapter.plain_title)
    if texts and (paragraph := texts[0].find("p", recursive=False)):
        chapter.summary = _without_links(paragraph)


def _without_links(tag: Tag) -> str:
    """Return its content, fit to stand inside a link on another page."""
    copy = BeautifulSoup(tag.decode_contents(), "html.parser")
    for inner in copy.select("a, [src]"):
        inner.unwrap()
    return str(copy)
