"""`save` and `load`: a ZIP archive of a JSON manifest and NumPy arrays. Nothing in it is ever executed.

The manifest lists *records*, one for each object, and its last is the saved one. The value of a field is a JSON scalar,
a list of values, or a *reference*: {"array": i} for the member `i.npy`, or {"record": i} for an earlier record.
"""

from __future__ import annotations

import io
import json
import math
import os
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.limits import LimitError
from ...integers.groups import AbelianGroup
from ...pages.integral import IntegralPage, IntegralSequence
from ..bytes.files import FormatError, check_bytes, read_bytes, read_npy, replacing
from .budget import Json, Reference, array_name, check_sharing, read_manifest
from .records import Record, Saveable, from_record, to_record, version_of

VERSION = 3  # the newest; a file states the oldest that can hold it
_MANIFEST = "specseq.json"
_COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_LARGE_ARRAY = 2**30  # bytes; a member past 2 GiB needs ZIP64, which must be chosen before it is written

# All that unpacking and rebuilding may raise if a file does not hold what it claims.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError,
    ValueError, TypeError, LookupError, AttributeError, ArithmeticError,
)  # fmt: skip


def save(obj: Saveable, path: str | os.PathLike[str]) -> None:
    """Save an object, so that `load` opens it in this release and in all later ones.

    A Subquotient is saved as a Module. To keep its chains, save its complex or its sequence.

    Args:
        obj: A module, a morphism, a complex, a chain map, a pair, extended persistence, a cover, a spectral sequence,
            or the result of `merge`.
        path: The name of the file, which is replaced whole or not at all.

    >>> ss.save(ss.Module.from_barcode([(0, 2)]), "bars.specseq")
    >>> ss.load("bars.specseq").barcode().tolist()
    [[0.0, 2.0]]
    """
    if isinstance(obj, AbelianGroup | IntegralPage | IntegralSequence):
        raise TypeError(
            "results over the integers cannot be saved: save the space or the spectral sequence, and call "
            "integral_homology or integral on what you load. They can also be pickled."
        )
    if not isinstance(obj, Saveable):
        raise TypeError(
            "save(obj, path) takes a module, a morphism, a complex, a chain map, a pair, extended persistence, a "
            f"cover, a merge or a spectral sequence, not {type(obj).__name__}. For a barcode, save "
            "Module.from_barcode(bars)."
        )
    with replacing(Path(path)) as file:
        pack(obj, file)


def pack(obj: Saveable, file: IO[bytes]) -> None:
    """Write the archive of an object to an open file."""
    encoder = _Encoder()
    encoder.encode(obj)
    manifest = {
        "format": "specseq",
        "version": max(map(version_of, encoder.records)),
        "records": [{"type": record.kind} | record.fields for record in encoder.records],
    }
    manifest_text = json.dumps(manifest, allow_nan=False)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, manifest_text)
        for number, array in enumerate(encoder.arrays):
            with archive.open(array_name(number), "w", force_zip64=array.nbytes > _LARGE_ARRAY) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


class _Stored(NamedTuple):
    """The reference to an array or an object. The original is kept alive, so that nothing else can take its id."""

    reference: Reference
    original: object


class _Encoder:
    """Turns objects into `records` and `arrays`, each record after those that it refers to. None is stored twice."""

    def __init__(self) -> None:
        self.records: list[Record] = []
        self.arrays: list[Array] = []
        self._stored_by_id: dict[int, _Stored] = {}

    def encode(self, value: object) -> Json:
        """Return what stands for a value in the manifest."""
        if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.dtype == object):
            value = value.tolist()
        if _is_json_scalar(value):
            return value
        if isinstance(value, list | tuple):
            return list(map(self.encode, value))
        if id(value) not in self._stored_by_id:
            reference = self._store_array(value) if isinstance(value, np.ndarray) else self._store_record(value)
            self._stored_by_id[id(value)] = _Stored(reference, original=value)
        return self._stored_by_id[id(value)].reference

    def _store_array(self, array: Array) -> Reference:
        self.arrays.append(array)
        return {"array": len(self.arrays) - 1}

    def _store_record(self, thing: object) -> Reference:
        kind, fields = to_record(thing)
        encoded_fields = {name: self.encode(value) for name, value in fields.items()}
        self.records.append(Record(kind, encoded_fields))
        return {"record": len(self.records) - 1}


def _is_json_scalar(value: object) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return value is None or isinstance(value, bool | int | str)


def load(path: str | os.PathLike[str]) -> Any:
    """Open a file that `save` wrote, in this release or an earlier one.

    Everything in it is checked as when it was built.

    Args:
        path: The name of the file.

    Returns:
        The object that was saved.

    >>> ss.save(ss.Module.from_barcode([(0, 2)]), "bars.specseq")
    >>> ss.load("bars.specseq").barcode().tolist()
    [[0.0, 2.0]]
    """
    return unpack(read_bytes(Path(path)), Path(path))


def unpack(data: bytes, path: Path) -> Saveable:
    """Return the object in the bytes of an archive. `path` serves only the messages."""
    if not data.startswith(b"PK"):
        raise FormatError(
            f"{path} was not written by specseq.save. For points, distances and complexes, use specseq.read."
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read_archive(archive, path)
    except (FormatError, LimitError):
        raise
    except _DAMAGE as error:
        raise FormatError(
            f"{path} is damaged or cut short ({type(error).__name__}: {error}). Copy or save it again."
        ) from None


def _read_archive(archive: zipfile.ZipFile, path: Path) -> Saveable:
    check_bytes(sum(member.file_size for member in archive.infolist()), f"{path} unpacks to")
    manifest = _checked_manifest(archive, path)
    check_sharing(archive, manifest["records"], path)
    decoder = _Decoder(archive, path)
    for record in manifest["records"]:
        decoder.rebuild(record)
    if manifest["version"] not in range(1, VERSION + 1) or not isinstance(decoder.objects[-1], Saveable):
        raise ValueError("its manifest is not one that save writes")
    return decoder.objects[-1]


def _checked_manifest(archive: zipfile.ZipFile, path: Path) -> dict[str, Json]:
    """Read the manifest, and refuse an archive that is not ours or that comes from a later release."""
    manifest = {}
    if _MANIFEST in archive.namelist():
        if any(member.compress_type not in _COMPRESSIONS for member in archive.infolist()):
            raise ValueError("unknown compression")
        manifest = read_manifest(archive, _MANIFEST, path)
    if manifest.get("format") != "specseq":
        raise FormatError(
            f"{path} is a ZIP archive, but was not written by specseq.save. Export its data as CSV or .npy."
        )
    if manifest["version"] > VERSION:
        raise FormatError(
            f"{path} has format version {manifest['version']}, but this specseq reads up to {VERSION}: upgrade specseq."
        )
    return manifest


class _Decoder:
    """Turns the records of an archive back into `objects`, in their order. Each array is read once, when needed."""

    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self.objects: list[object] = []
        self._archive = archive
        self._path = path
        self._arrays: dict[int, Array] = {}

    def rebuild(self, record: dict[str, Json]) -> None:
        fields = {name: self._decode(value) for name, value in record.items() if name != "type"}
        self.objects.append(from_record(Record(record["type"], fields)))

    def _decode(self, value: Json) -> object:
        if isinstance(value, list):
            return tuple(map(self._decode, value))
        if not isinstance(value, dict):
            return value
        if "record" in value:
            return self.objects[value["record"]]
        return self._array(value["array"])

    def _array(self, number: int) -> Array:
        if number not in self._arrays:
            self._arrays[number] = read_npy(self._member(array_name(number)), self._path)
        return self._arrays[number]

    def _member(self, name: str) -> bytes:
        with self._archive.open(name) as file:  # by its stated size, so that a false one cannot unpack without bound
            return file.read(self._archive.getinfo(name).file_size + 1)
