"""R's `.rds` and `.rda` files, through `rdata`'s parser, without holding a huge matrix twice."""

import io
import re
import struct
import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectType, parse_data
from rdata.parser._xdr import ParserXDR

from projavg._model import limits
from projavg._model.arrays import scratch_array
from projavg._model.messages import InputError, first_few, quoted, suggest
from projavg._read.text.streams import damaged, open_bytes

_INTEGER = struct.Struct(">i")
_LONG_VECTOR = 2**22  # only a plan matrix has this many entries
_LATIN_1 = 1 << 2


class _StreamingParser(ParserXDR):
    """Reads from a stream, and sends long vectors to scratch space."""

    def __init__(self, stream: io.BufferedReader) -> None:
        super().__init__(
            memoryview(b""), expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP
        )
        self.file: Any = stream

    def parse_int(self) -> int:
        return int(_INTEGER.unpack(self.file.read(4))[0])

    def parse_string(self, length: int) -> bytes:
        if length > limits.LINE_BYTES or len(text := self.file.read(length)) < length:
            raise EOFError
        return bytes(text)

    def _parse_array(self, dtype: DTypeLike) -> NDArray[Any]:
        length = self.parse_int()
        if length == -1:  # R's mark for a length past 2**31
            length = int.from_bytes(self.parse_string(8), "big")
        if not 0 <= length * 4 <= limits.STREAMED_BYTES:
            raise EOFError
        stored = np.dtype(dtype).newbyteorder(">")
        if length < _LONG_VECTOR:
            return np.frombuffer(self.parse_string(length * stored.itemsize), stored).astype(dtype)
        vector = scratch_array((length,), dtype)
        for start in range(0, length, _LONG_VECTOR):
            part = vector[start : start + _LONG_VECTOR]
            part[:] = np.frombuffer(self.parse_string(part.nbytes), stored)
        return vector

    def parse_nullable_int_array(self, *, fill_value: Any = None) -> NDArray[Any]:
        """NA stays the least 32-bit integer, as in R: a mask would need more memory."""
        return self._parse_array(np.int32)

    def parse_nullable_bool_array(self, *, fill_value: bool = True) -> NDArray[Any]:
        return self._parse_array(np.int32)


@dataclass
class RValue:
    """A parsed R object, with its attributes: `rdata`'s own conversion drops those we need."""

    node: RObject

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        return _pair_list(self.node.attributes)

    @property
    def classes(self) -> list[str | None]:
        return self.texts_of("class")

    @property
    def is_list(self) -> bool:
        return bool(self.node.info.type == RObjectType.VEC)

    @property
    def items(self) -> list["RValue"]:
        return [RValue(item) for item in self.node.value] if self.is_list else []

    @property
    def named_items(self) -> dict[str, "RValue"]:
        names = self.texts_of("names") or [None] * len(self.items)
        pairs = enumerate(zip(names, self.items, strict=False), 1)
        return {name or str(number): item for number, (name, item) in pairs}

    @property
    def texts(self) -> list[str | None]:
        is_text = self.node.info.type == RObjectType.STR
        return [_decode(item) for item in self.node.value] if is_text else []

    def texts_of(self, attribute: str) -> list[str | None]:
        return self.attributes[attribute].texts if attribute in self.attributes else []

    @property
    def array(self) -> NDArray[Any]:
        """Numbers in R's own order, with integer NA as a negative number."""
        value = self.node.value
        return np.ma.filled(value, -(2**31)) if isinstance(value, np.ndarray) else np.empty(0)

    @property
    def column(self) -> pd.Series | None:
        """A vector as a table's column, a factor by its labels; None for a list or a matrix."""
        if self.node.info.type == RObjectType.STR:
            return pd.Series(self.texts, dtype="str")
        if not isinstance(self.node.value, np.ndarray) or "dim" in self.attributes:
            return None
        if "integer64" in self.classes:
            return pd.Series(self.array.view(np.int64))
        column = pd.Series(self.array)
        if self.array.dtype.kind == "i":
            column = column.astype("Int64").mask(self.array == -(2**31))
        if "factor" in self.classes:
            return column.map(dict(enumerate(self.texts_of("levels"), 1))).astype("str")
        return column

    @property
    def frame(self) -> pd.DataFrame:
        columns = {name: item.column for name, item in self.named_items.items()}
        return pd.DataFrame({name: data for name, data in columns.items() if data is not None})


def _decode(text: RObject) -> str | None:
    if text.value is None:
        return None
    try:
        return str(text.value.decode("latin-1" if text.info.gp & _LATIN_1 else "utf-8"))
    except UnicodeDecodeError:
        return str(text.value.decode("cp1252", "replace"))


def _pair_list(node: RObject | None) -> dict[str, RValue]:
    pairs = {}
    while node is not None and node.info.type == RObjectType.LIST and node.tag is not None:
        symbol = node.tag.referenced_object or node.tag
        value, node = node.value
        pairs[str(_decode(symbol.value))] = RValue(value.referenced_object or value)
    return pairs


def read_r_object(path: Path, r_class: str, name: str | None, setting: str) -> RValue:
    """The file's one object of this class, or the one that `name` picks from several."""
    root = _parse(path)
    top = _pair_list(root.node) or {"": root}
    found: dict[str, RValue] = {}
    for key, value in top.items():
        inner = {key: value} if r_class in value.classes else value.named_items
        found |= {label: item for label, item in inner.items() if r_class in item.classes}
    if not found:
        raise InputError(f"{path} holds no {r_class} object. Check that it is the right file.")
    if name is None and len(found) > 1:
        raise InputError(f"{path} holds {first_few(found, 10)}. Choose one with {setting}.")
    if name is not None and name not in found:
        raise InputError(f"{path} holds nothing called {quoted(name)}. {suggest(name, found)}")
    return found[name] if name is not None else next(iter(found.values()))


def _parse(path: Path) -> RValue:
    with open_bytes(path) as stream, warnings.catch_warnings(action="ignore"):
        try:
            if header := re.match(rb"(RDX\d\n)?X\n", stream.peek(8)):
                stream.read(header.end())
                parsed = _StreamingParser(stream).parse_all()
                stream.read(1)  # reaching the end makes the decompressor verify its checksum
            else:
                with open_bytes(path, limits.LOADED_BYTES) as whole:
                    parsed = parse_data(whole.read())
        except InputError:
            raise
        except Exception as error:  # rdata raises whatever the wrong bytes happen to cause
            raise damaged(path, "it does not parse as an R object") from error
    return RValue(parsed.object)
