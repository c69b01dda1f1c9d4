"""One notebook on its way to being a page."""

import hashlib
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import NamedTuple

from bs4 import BeautifulSoup

ASSETS = "nyqwidget-assets"  # named so as not to meet a folder of the course page's own


class Section(NamedTuple):
    anchor: str
    title: str  # HTML


@dataclass
class Chapter:
    notebook: str  # the path of its file, from the notebooks' folder
    title: str = ""  # HTML
    plain_title: str = ""
    anchor: str = ""  # the title's
    summary: str = ""  # HTML: its first paragraph
    sections: list[Section] = field(default_factory=list)
    blocks: list[BeautifulSoup | str] = field(default_factory=list)  # text is ours, and is final
    files: dict[str, bytes] = field(default_factory=dict)  # by their paths in the site
    styles: set[str] = field(default_factory=set)  # that its widgets need
    warnings: list[str] = field(default_factory=list)

    @property
    def page(self) -> str:
        return page_name(self.notebook)

    def add_file(self, content: bytes, ending: str) -> str:
        path = asset_path(content, ending)
        self.files[path] = content
        return path

    def warn(self, message: str) -> None:
        if (line := f"{self.notebook}: {message}") not in self.warnings:
            self.warnings.append(line)


def asset_path(content: bytes, ending: str) -> str:
    """Name a file by its content, so that no cache serves an old one with a new page."""
    return f"{ASSETS}/{hashlib.sha256(content).hexdigest()[:16]}{ending}"


def page_name(notebook: str) -> str:
    """Return the page of a notebook, or of a markdown file that is named from their folder."""
    path = PurePosixPath(notebook)
    if path.suffix == ".ipynb":
        return f"{notebook if path.stem.lower() == 'index' else path.stem}.html"
    return f"{'-'.join(x for x in path.parts if x != '..')}.html"
