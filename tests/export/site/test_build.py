"""`nyqwidget site`, on notebooks without widgets. The browser's tests have those."""

import pytest

from nyqwidget import command
from nyqwidget.command import main
from tests.export.site.notebooks import code, soup, text, write


def build(tmp_path, *more):
    main(["site", str(tmp_path / "out"), "--notebooks", str(tmp_path / "mine"), *more])


def page(tmp_path, name):
    return soup((tmp_path / "out" / name).read_text(encoding="utf-8"))


def test_pages_come_in_order_with_their_links(tmp_path, capsys):
    links = (
        "[on](week%2010.ipynb#Last-part) [doc](../docs/a.md#how-to) [data](data.csv) "
        "[lost](none.ipynb) [private](../marks.csv) ![far](https://example.org/a.png)"
    )
    write(tmp_path / "mine/week 2.ipynb", text(f"# Two $x$\n\nFirst words.\n\n{links}"))
    write(tmp_path / "mine/week 10.ipynb", text("# Ten\n\n## Last part"))
    write(tmp_path / "mine/index.ipynb", text("No title."))
    (tmp_path / "docs").mkdir()
    for name, content in {
        "docs/a.md": "# A\n\n## How to\n\n[b](b.md) [back](../mine/week%202.ipynb)",
        "docs/b.md": "# B",
        "mine/data.csv": "1,2",
        "marks.csv": "secret",
    }.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    build(tmp_path, "--title", "<i>Control</i> & co")

    index, two = page(tmp_path, "index.html"), page(tmp_path, "week 2.html")
    assert index.h1.text == index.title.text == "<i>Control</i> & co"
    order = ["index.ipynb.html", "week%202.html", "week%2010.html"]
    assert [x["href"] for x in index.select("li a")] == order
    assert [x["href"] for x in two.select(".turn a")] == order[::2]
    assert {x.text: x["href"] for x in two.select("p a")} == {
        "on": "week%2010.html#Last-part",
        "doc": "docs-a.md.html#How-to",
        "data": "nyqwidget-assets/files/data.csv",
        "far": "https://example.org/a.png",
    }
    assert not two.img
    from_doc = page(tmp_path, "docs-a.md.html").select("p a")
    assert [x["href"] for x in from_doc] == ["docs-b.md.html", "week%202.html"]
    assert page(tmp_path, "docs-b.md.html").h1.text == "B"
    assert not [x for x in (tmp_path / "out").rglob("*.*") if b"secret" in x.read_bytes()]
    assert capsys.readouterr().out.count("Warning: week 2.ipynb") == 3


def test_a_failing_cell_is_named_and_nothing_is_written_or_spoilt(tmp_path):
    spoiling = code("open('data.csv', 'w').write('spoilt')")
    write(tmp_path / "mine/a.ipynb", text("# A"), spoiling, code("x = 1\nx / 0"))
    (tmp_path / "mine/data.csv").write_text("1,2", encoding="utf-8")
    with pytest.raises(SystemExit, match=r"a\.ipynb: cell 3, .x = 1., raised ZeroDivisionError"):
        build(tmp_path)
    assert (tmp_path / "mine/data.csv").read_text(encoding="utf-8") == "1,2"
    assert not (tmp_path / "out").exists()


def test_bad_input_is_explained(tmp_path, monkeypatch, capsys):
    def refused(message, *more):
        with pytest.raises(SystemExit, match=message):
            build(tmp_path, *more)

    refused("Cannot read the folder")
    (tmp_path / "mine").mkdir()
    refused("no notebooks")
    for content in (b"", b"[]", b"{}", b"\xff", b'{"nbformat": 4, "cells": [{}]}'):
        (tmp_path / "mine/a.ipynb").write_bytes(content)
        refused(r"a\.ipynb is not a notebook")
    write(tmp_path / "mine/a.ipynb", text("# A"))
    (tmp_path / "out").touch()
    refused("is not a folder")
    refused("2", "--port=1")
    assert "unrecognized arguments: --port=1" in capsys.readouterr().err
    monkeypatch.setitem(command.SITE_NEEDS, "no_such_module", "its-package")
    refused("pip install its-package")
