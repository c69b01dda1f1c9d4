"""Write a site into a folder: all of it or none, and never over a file that is not the site's.

A manifest holds the digest of each file that the last build wrote. Only a file that still has its
digest may be replaced or removed.
"""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from nyqwidget.common.errors import InputError

MANIFEST = ".nyqwidget-site.json"
MOST_NAMED = 4  # files in a message


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse, before the long work, a folder that these files cannot go into. Changes nothing."""
    with _explaining(folder):
        nearest = next(x for x in (folder, *folder.absolute().parents) if os.path.lexists(x))
        if not nearest.is_dir():
            raise InputError(f"Cannot write the site into {folder}: {nearest} is not a folder.")
        tempfile.TemporaryFile(dir=nearest).close()
        _refuse_others(folder, names, _ours(folder))


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Put these files in place of the last build's. On any failure, put the old ones back."""
    digests = {name: _digest(content) for name, content in files.items()}
    with _explaining(folder):
        ours = _ours(folder)
        # A file that is already just as it should be stays, and if it was the user's it still is.
        same = {x for x in files if _digest_at(folder / x) == digests[x]}
        _refuse_others(folder, files.keys() - same, ours)
        owned = {name: x for name, x in digests.items() if name in ours or name not in same}
        new = {name: x for name, x in files.items() if name not in same}
        new[MANIFEST] = json.dumps(owned, indent=1, sort_keys=True).encode()
        folder.mkdir(parents=True, exist_ok=True)
        _swap(folder, new, ours - files.keys())


def _swap(folder: Path, new: Mapping[str, bytes], stale: set[str]) -> None:
    stage = Path(tempfile.mkdtemp(prefix=".nyqwidget-", dir=folder))
    moves: list[tuple[Path, Path]] = []

    def move(source: Path, target: Path) -> None:
        moves.append((source, target))
        os.replace(source, target)

    try:
        for number, content in enumerate(new.values()):
            (stage / f"new-{number}").write_bytes(content)
        for number, name in enumerate([*new, *stale]):
            if (folder / name).exists():
                move(folder / name, stage / f"old-{number}")
            if name in new:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                move(stage / f"new-{number}", folder / name)
    except BaseException:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                os.replace(target, source)  # if even this fails, the stage is kept
        shutil.rmtree(stage, ignore_errors=True)
        raise
    shutil.rmtree(stage, ignore_errors=True)


def _ours(folder: Path) -> set[str]:
    """Return the names of the last build's files that nobody has changed since."""
    if not os.path.lexists(folder / MANIFEST):
        return set()
    with suppress(ValueError, AttributeError):
        listed = json.loads((folder / MANIFEST).read_bytes()).items()
        inside = folder.resolve()
        return {
            name
            for name, digest in listed
            if (folder / name).resolve().is_relative_to(inside)
            and digest
            and _digest_at(folder / name) == digest
        }
    raise InputError(
        f"{folder / MANIFEST} is damaged, so the site's files cannot be told from yours. "
        "Build into another folder."
    )


def _refuse_others(folder: Path, names: Iterable[str], ours: set[str]) -> None:
    others = sorted(x for x in names if x not in ours and os.path.lexists(folder / x))
    if others:
        listed = ", ".join(others[:MOST_NAMED]) + ", …" * (len(others) > MOST_NAMED)
        raise InputError(
            f"The site would overwrite what it did not make, or what was edited since, in "
            f"{folder}: {listed}. Move that away, or build into another folder."
        )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_at(path: Path) -> str | None:
    return _digest(path.read_bytes()) if path.is_file() and not path.is_symlink() else None


@contextmanager
def _explaining(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write the site into {folder}: {error.strerror}.") from None
