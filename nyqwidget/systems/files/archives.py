"""Frequency responses in .npz and .mat files. Nothing in them is unpickled."""

from __future__ import annotations

import io
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from nyqwidget.arrays import Array
from nyqwidget.errors import InputError, quote
from nyqwidget.systems.files import labels
from nyqwidget.systems.files.labels import FIRST_KINDS, SECOND_KINDS, Layout, Scan
from nyqwidget.systems.limits import MAX_FILE_BYTES
from nyqwidget.systems.response import frequency_unit

MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
MAT_HEADER, MAT_COMPRESSED = 128, 15
TOO_LARGE = f"Unpacked, the file is past the limit of {MAX_UNPACKED_BYTES // 10**6} MB."


def read_npz(content: bytes, layout: Layout | None) -> Scan:
    with _reading(".npz"):
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError("This archive is not .npz. Save a spreadsheet as CSV.")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(TOO_LARGE)
        variables = dict(np.load(io.BytesIO(content), allow_pickle=False))
    return _find_scan(variables, layout)


def read_mat(content: bytes, layout: Layout | None) -> Scan:
    from scipy.io import loadmat

    if content.startswith(b"MATLAB 7.3"):
        raise InputError("This is a version 7.3 .mat file. Save it again with save(name, '-v7').")
    with _reading(".mat"):
        _check_unpacked_size(content)
        variables = loadmat(io.BytesIO(content))
    flat: dict[str, Any] = {}
    for name, value in variables.items():
        fields = getattr(getattr(value, "dtype", None), "names", None)
        if fields and value.size == 1:  # a struct, such as MATLAB's frd saved as one
            flat |= {field: value.ravel()[0][field] for field in fields}
        elif not name.startswith("__"):
            flat[name] = value
    return _find_scan(flat, layout)


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a damaged file can make these libraries raise nearly anything
        if "pickle" in str(error):
            raise InputError("The file holds pickled objects, which are never opened.") from None
        raise InputError(f"The {kind} file is damaged: {quote(str(error), 100)}.") from None


def _check_unpacked_size(content: bytes) -> None:
    order: Any = "little" if content[MAT_HEADER - 2 : MAT_HEADER] == b"IM" else "big"
    position, room = MAT_HEADER, MAX_UNPACKED_BYTES
    while position < len(content):
        kind, length = (int.from_bytes(content[x : x + 4], order) for x in (position, position + 4))
        position += 8
        if kind == MAT_COMPRESSED:  # its first eight bytes give its unpacked length
            tag = zlib.decompressobj().decompress(content[position : position + 4096], 8)
            room -= int.from_bytes(tag[4:], order)
        if room < 0:
            raise InputError(TOO_LARGE)
        position += length


def _find_scan(variables: Mapping[str, Any], layout: Layout | None) -> Scan:
    arrays = {name: x for name, x in variables.items() if isinstance(x, np.ndarray) and x.size}
    numeric = {name: x for name, x in arrays.items() if x.dtype.kind in "iufc" and x.size > 1}
    lists = [name for name, x in numeric.items() if x.size == max(x.shape) and not x.imag.any()]
    named = [name for name in lists if labels.is_frequency(name)]
    found = ", ".join(map(quote, list(variables)[:12])) or "nothing"
    if not named:
        raise InputError(
            f'No frequencies found: name them "f_Hz" or "omega". The file holds {found}.'
        )
    name = max(named, key=lambda x: labels.unit_in(x) is not None)
    frequencies, unit = numeric[name].ravel(), labels.unit_in(name)
    for key, stated in arrays.items():
        if (
            stated.dtype.kind in "US"
            and stated.size == 1
            and key.lower().endswith(("unit", "units"))
        ) and (key.lower() in ("unit", "units") or key.lower().startswith("f")):
            unit = frequency_unit(stated.astype(str).item().replace("TimeUnit", "s"))
    fitting = {
        key: x for key, x in numeric.items() if key not in named and len(frequencies) in x.shape
    }
    values = _response(fitting, layout)
    if values is None:
        raise InputError(
            "Expected one complex array with a value for each frequency, or two named like "
            f'"re" and "im". The file holds {found}.'
        )
    size = math.isqrt(values.size // len(frequencies))
    if values.ndim == 2 and values.shape == (len(frequencies), size * size):
        values = values.reshape(-1, size, size)
    return Scan(frequencies, values, unit)


def _response(fitting: Mapping[str, Array], layout: Layout | None) -> Array | None:
    complex_arrays = [x for x in fitting.values() if x.dtype.kind == "c"]
    if complex_arrays:
        return complex_arrays[0] if len(complex_arrays) == 1 else None
    kinds = {name: labels.kind_of(name) or "" for name in fitting}
    firsts, seconds = (
        [x for x in fitting if kinds[x] in group] for group in (FIRST_KINDS, SECOND_KINDS)
    )
    if (
        len(firsts) != 1
        or len(seconds) != 1
        or fitting[firsts[0]].shape != fitting[seconds[0]].shape
    ):
        return None
    layout = layout or (kinds[firsts[0]], kinds[seconds[0]])
    return labels.to_complex(fitting[firsts[0]], fitting[seconds[0]], layout)
