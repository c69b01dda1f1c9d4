"""Make every link in the chapters lead somewhere, and let nothing load from the network."""

import posixpath
import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup, Tag

from nyqwidget.export.site.cells import document_of
from nyqwidget.export.site.chapter import ASSETS, Chapter, page_name

LOADED = {"link": "href", "object": "data"}  # and for every other element, "src"
PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp")


def join_chapters(chapters: Sequence[Chapter], source: Path, copy: Path) -> list[Chapter]:
    """Point links at pages, and take in the files that they name. Returns the markdown files.

    Any file of the notebooks' folder may be named, as the run left it in `copy`. From the folder
    above `source`, where docs usually lie, only markdown and pictures are published.
    """
    joiner = _Joiner(chapters, source, copy)
    for chapter in joiner.pages:  # it grows, as documents are found
        for text in _texts(chapter):
            for link in text.select("a[href]"):
                joiner.lead(link, chapter)
            for element in text.select("[src], link[href], object[data]"):
                joiner.load(element, chapter)
    return joiner.pages[len(chapters) :]


class _Joiner:
    def __init__(self, chapters: Sequence[Chapter], source: Path, copy: Path) -> None:
        self.pages, self._source, self._copy = list(chapters), source.resolve(), copy.resolve()

    def lead(self, link: Tag, chapter: Chapter) -> None:
        address = str(link["href"])
        if _is_remote(address) or address.startswith("/"):
            return
        path, fragment = self._path(address, chapter), address.partition("#")[2]
        if target := self._page(path):
            anchor = _anchor_in(target, unquote(fragment))
            if fragment and not anchor:
                chapter.warn(f"the link {unquote(address)} names no heading; it leads to the top.")
            link["href"] = quote(target.page) + (anchor and f"#{quote(anchor)}")
        elif copied := self._copied(path, chapter):
            link["href"] = copied + (fragment and f"#{fragment}")
        else:
            chapter.warn(f"the link {unquote(address)} leads out of the site; it is left as text.")
            link.unwrap()

    def load(self, element: Tag, chapter: Chapter) -> None:
        attribute = LOADED.get(element.name, "src")
        address = str(element.get(attribute, ""))
        element.attrs.pop("srcset", None)
        if address.startswith("data:") or address in chapter.files:
            return
        is_remote = _is_remote(address)
        if not is_remote and (copied := self._copied(self._path(address, chapter), chapter)):
            element[attribute] = copied
            return
        cause = "would load from the network" if is_remote else "is not in the notebooks' folder"
        chapter.warn(f"{address} {cause}, so it is not shown.")
        is_link = is_remote and not element.find_parent("a")
        stand_in = Tag(name="a", attrs={"href": address}) if is_link else Tag(name="span")
        stand_in.string = str(element.get("alt") or address)
        if element.name in ("script", "link"):
            element.extract()
        else:
            element.replace_with(stand_in)

    def _path(self, address: str, chapter: Chapter) -> str:
        """Return the shortest path to what an address names, from the notebooks' folder."""
        if not (named := unquote(re.split("[?#]", address)[0])):
            return chapter.notebook
        home = f"/{self._source.name}"
        whole = posixpath.join(home[1:], posixpath.dirname(chapter.notebook), named)
        whole = posixpath.normpath(whole)
        is_near = not whole.startswith(("/", "../"))
        return posixpath.relpath(f"/{whole}", home) if is_near else ""

    def _file(self, path: str) -> Path | None:
        name = PurePosixPath(path)
        if not path or "\0" in path or any(x[0] == "." and x != ".." for x in name.parts):
            return None
        if name.parts[:1] != ("..",):
            found, home = (self._copy / name).resolve(), self._copy
        elif name.suffix.lower() in (".md", *PICTURES):
            found, home = (self._source / name).resolve(), self._source.parent
        else:
            return None
        return found if found.is_relative_to(home) and found.is_file() else None

    def _page(self, path: str) -> Chapter | None:
        known = next((x for x in self.pages if x.notebook == path), None)
        if known or not path.endswith(".md") or not (file := self._file(path)):
            return known
        if any(x.page == page_name(path) for x in self.pages):
            return None
        self.pages.append(document_of(path, file.read_text(encoding="utf-8", errors="replace")))
        return self.pages[-1]

    def _copied(self, path: str, chapter: Chapter) -> str:
        """Return the address of the site's copy of a file, or "". A notebook holds its checks."""
        if path.endswith(".ipynb") or not (file := self._file(path)):
            return ""
        if path.startswith("../"):
            return chapter.add_file(file.read_bytes(), file.suffix.lower())
        chapter.files[copy := f"{ASSETS}/files/{path}"] = file.read_bytes()
        return quote(copy)


def _texts(chapter: Chapter) -> list[BeautifulSoup]:
    return [x for x in chapter.blocks if isinstance(x, BeautifulSoup)]


def _is_remote(address: str) -> bool:
    return bool(re.match(r"\s*(//|[a-z][a-z0-9+.-]*:)", address, re.IGNORECASE))


def _anchor_in(chapter: Chapter, wanted: str) -> str:
    """Jupyter and GitHub name a heading differently, so only letters and digits need agree."""

    def letters(anchor: str) -> str:
        return re.sub(r"[\W_]", "", anchor).casefold()

    named = (x for text in _texts(chapter) for x in text.select("[id], a[name]"))
    anchors = [chapter.anchor, *(str(x.get("id") or x["name"]) for x in named)]
    if not wanted or wanted in anchors:
        return wanted
    return next((x for x in anchors if letters(x) == letters(wanted)), "")
