"""Texel formats as NumPy sees them, and the axes of each kind of texture."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from . import _native
from ._errors import BadValueError

_UNORM, _SNORM, _UINT, _SINT, _FLOAT = 1, 2, 4, 5, 6  # weft_channel_type
_KINDS = {_UNORM: "u", _SNORM: "i", _UINT: "u", _SINT: "i", _FLOAT: "f"}


@dataclass(frozen=True)
class Format:
    name: str
    type: str  # what a shader reads: "float", "uint" or "int"
    dtype: np.dtype[Any] | None  # of each channel; None if they are packed or compressed
    is_normalized: bool
    block_width: int
    block_height: int
    block_bytes: int  # 0 if it is planar, or cannot be stored

    @property
    def one(self) -> int:
        """The stored value that reads as 1."""
        return int(np.iinfo(self.dtype).max) if self.dtype and self.is_normalized else 1


@cache
def find_format(name: str) -> Format:
    name, type, channel, bits, *block = _native.describe_format((None, False), name)
    dtype = np.dtype(f"{_KINDS[channel]}{bits // 8}") if channel else None
    return Format(name, type, dtype, channel in (_UNORM, _SNORM), *block)


def format_for(dtype: np.dtype[Any], channels: int, type: str | None) -> Format:
    """That of a .npy file, except that narrow integers stay so where `type` is an integer."""
    bits = min(8 * dtype.itemsize, 32)
    is_signed = dtype.kind == "i" and not (dtype.itemsize == 8 and type == "uint")
    if dtype.kind == "f":
        suffix = "FLOAT"
    elif bits == 32 or type in ("uint", "int"):
        suffix = "SINT" if is_signed else "UINT"
    else:
        suffix = "SNORM" if is_signed else "UNORM"
    return find_format(format_name(4 if channels == 3 else channels, bits, suffix))


def format_name(channels: int, bits: int, suffix: str) -> str:
    return "".join(f"{letter}{bits}" for letter in "RGBA"[:channels]) + "_" + suffix


@dataclass(frozen=True)
class Dimension:
    name: str
    number: int  # weft_shape
    axes: tuple[str, ...]  # of an array, before its channels
    coordinates: int  # of a fetch, the slice among them
    spatial_coordinates: int  # those that have derivatives and offsets


DIMENSIONS = {
    row.number: row
    for row in (
        Dimension("buffer", 1, ("elements",), 1, 1),
        Dimension("1d", 2, ("width",), 1, 1),
        Dimension("1darray", 3, ("slices", "width"), 2, 1),
        Dimension("2d", 4, ("height", "width"), 2, 2),
        Dimension("2darray", 5, ("slices", "height", "width"), 3, 2),
        Dimension("2dms", 6, ("samples", "height", "width"), 2, 2),
        Dimension("2dmsarray", 7, ("slices", "samples", "height", "width"), 3, 2),
        Dimension("3d", 8, ("depth", "height", "width"), 3, 3),
        Dimension("cube", 9, ("6", "height", "width"), 3, 3),
        Dimension("cubearray", 10, ("cubes", "6", "height", "width"), 4, 3),
    )
}
_BY_NAME = {row.name: row for row in DIMENSIONS.values()}


def find_dimension(name: str) -> Dimension:
    if name not in _BY_NAME:
        raise BadValueError(f"dimension: expected one of {', '.join(_BY_NAME)}, not {name!r}")
    return _BY_NAME[name]
