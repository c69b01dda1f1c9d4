"""The site never costs anyone a file."""

import json
import os

import pytest

from nyqwidget import InputError
from nyqwidget.export.site.folder import MANIFEST, check_folder, write_folder


def contents(folder):
    paths = (x for x in folder.rglob("*") if x.is_file() and x.name != MANIFEST)
    return {x.relative_to(folder).as_posix(): x.read_bytes() for x in paths}


def test_a_new_build_replaces_and_removes_only_its_own_untouched_files(tmp_path):
    (tmp_path / "mine.txt").write_bytes(b"mine")
    write_folder(tmp_path, {"index.html": b"1", "a/old.js": b"1", "edited.html": b"1"})
    (tmp_path / "edited.html").write_bytes(b"my edit")
    write_folder(tmp_path, {"index.html": b"2"})
    assert contents(tmp_path) == {
        "mine.txt": b"mine",
        "index.html": b"2",
        "edited.html": b"my edit",
    }


@pytest.mark.parametrize("was_built", [False, True])
def test_a_page_that_is_not_the_sites_stops_the_build(tmp_path, was_built):
    if was_built:
        write_folder(tmp_path, {"index.html": b"1"})
    (tmp_path / "index.html").write_bytes(b"mine")
    for attempt in (check_folder, write_folder):
        with pytest.raises(InputError, match=r"would overwrite .*index\.html"):
            attempt(tmp_path, {"index.html": b"2", "other.html": b"2"})
    assert contents(tmp_path) == {"index.html": b"mine"}


def test_a_failure_midway_puts_the_old_site_back(tmp_path, monkeypatch):
    old = {"a.html": b"1", "b.html": b"1"}
    write_folder(tmp_path, old)
    replace = os.replace

    def failing(source, target):
        if target.name == "c.html":
            raise OSError(28, "No space left on device")
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(InputError, match="No space"):
        write_folder(tmp_path, {"a.html": b"2", "c.html": b"2"})
    assert contents(tmp_path) == old


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    site = tmp_path / "site"
    write_folder(site, {"a.html": b"same"})
    (tmp_path / "mine").write_bytes(b"same")
    listed = json.loads((site / MANIFEST).read_bytes())
    (site / MANIFEST).write_text(json.dumps({"../mine": listed["a.html"]}), encoding="utf-8")
    write_folder(site, {"b.html": b"2"})
    assert (tmp_path / "mine").exists()
    (site / MANIFEST).write_bytes(b"[")
    with pytest.raises(InputError, match="damaged"):
        write_folder(site, {"b.html": b"3"})
