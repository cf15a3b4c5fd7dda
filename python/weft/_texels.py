"""A texture's memory: putting arrays there, in place where possible, and seeing it as an array."""

import math
import mmap
from collections.abc import Sequence
from typing import Any, Literal, cast

import numpy as np

from . import _native
from ._arrays import DTYPES, Array, check_fits
from ._context import call_context, turn
from ._errors import BadTypeError, BadValueError
from ._formats import DIMENSIONS, Dimension, Format, find_dimension, find_format, format_for

_SHRINKING_AXES = ("depth", "height", "width")
BUFFER = find_dimension("buffer")


def _address(array: Array) -> int:
    return int(array.__array_interface__["data"][0])


def _guard_bytes(array: Array) -> int:
    """How far fetches may read past the array. Memory is mapped in whole pages, so that is to the
    end of the last page of whatever owns it. The extension's own memory has room too."""
    end = last = _address(array) + array.nbytes
    owner: Any = array
    while isinstance(owner, np.ndarray) and owner.base is not None:
        owner = owner.base
    if isinstance(owner, (_native.Storage, _native.Block)):
        return _native.WEFT_GUARD_BYTES
    if isinstance(owner, np.ndarray) and owner.flags.owndata:
        last = max(end, _address(owner) + owner.nbytes)
    return last + -last % mmap.PAGESIZE - end


def _mip_shape(dimension: Dimension, shape: tuple[int, ...], mip: int) -> tuple[int, ...]:
    return tuple(
        max(size >> mip, 1) if axis in _SHRINKING_AXES else size
        for axis, size in zip(dimension.axes, shape, strict=True)
    )


class Texels:
    """A texture or buffer of the library's."""

    def __init__(self, storage: _native.Storage, shared: Array | None = None) -> None:
        self.storage = storage
        self.shared = shared  # the array that it lies in
        self.layout, self.address, self.size, self._width = _native.describe_texture(storage)
        number, format, _, _, _, slices, self.mips, self.samples = self.layout
        self.dimension = DIMENSIONS[number]
        self.format = find_format(format or "R32_UINT")  # A raw buffer is made of words.
        self.planes = slices * self.samples

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_bytes, (self.layout, bytes(cast(Any, self.storage)))

    def shape(self, mip: int = 0) -> tuple[int, ...]:
        """In texels, without the channels."""
        _, _, _, height, depth, slices, _, samples = self.layout
        width = self._width
        sizes = dict(width=width, height=height, depth=depth, slices=slices, samples=samples)
        if self.dimension is BUFFER:
            return (width // self.format.block_bytes,)
        sizes |= {"6": 6, "cubes": slices // 6}
        return _mip_shape(self.dimension, tuple(sizes[axis] for axis in self.dimension.axes), mip)

    def overlaps(self, other: "Texels") -> bool:
        return (
            self.address < other.address + other.size and other.address < self.address + self.size
        )

    def view(self, dtype: np.dtype[Any], shape: tuple[int, ...], offset: int = 0) -> Array:
        """The mip that starts `offset` bytes into each plane, as an array of that shape."""
        plane_size = self.size // self.planes
        planes: Array = np.ndarray((self.planes, plane_size), np.uint8, cast(Any, self.storage))
        mip_size = math.prod(shape) * dtype.itemsize // self.planes
        return planes[:, offset:offset + mip_size].view(dtype).reshape(shape)

    def read(self, mip: int) -> Array:
        texels = np.empty((*self.shape(mip), 4), DTYPES[self.format.type])
        _native.read_texture(call_context(), self.storage, mip, texels)
        return texels

    def array(self) -> Array:
        """The top mip in place, or decoded if NumPy has no dtype for its channels."""
        dtype = self.format.dtype
        if dtype is None:
            return self.read(0)
        channels = self.format.block_bytes // dtype.itemsize
        shape = self.shape() + ((channels,) if channels > 1 else ())
        return self.view(dtype, shape) if self.shared is None else self.shared.reshape(shape)

    def derive(
        self, how: Literal["copy", "mips", "resolve"], format: str | None = None
    ) -> "Texels":
        with turn():
            return Texels(_native.derive_texture(call_context(), self.storage, how, format))

    def resolved(self) -> "Texels":
        return self.derive("resolve") if self.samples > 1 else self


def _from_bytes(layout: "_native.Layout", data: bytes) -> Texels:
    return Texels(_native.create_texture(call_context(), layout, data, False, 0))


def _with_channels(array: Array, dimension: Dimension, most: int, name: str) -> Array:
    count, shape = len(dimension.axes), array.shape
    if array.ndim == count:
        array = array[..., None]
    has_faces = "6" not in dimension.axes or array.shape[-4:-3] == (6,)
    if array.ndim != count + 1 or array.shape[-1] > most or not array.size or not has_faces:
        axes = ", ".join(dimension.axes)
        raise BadValueError(
            f"{name}: expected shape ({axes}) or ({axes}, channels) for dimension "
            f"{dimension.name!r}, with no empty axis and 1 to {most} channels, not {shape}"
        )
    return array


def _stored_form(array: Array, format: Format, name: str) -> tuple[np.dtype[Any], int]:
    """The dtype and the channels that the array's elements take in the format."""
    dtype, channels = format.dtype, array.shape[-1]
    if dtype is None:
        if array.dtype.kind != "u" or channels * array.itemsize != format.block_bytes:
            raise BadTypeError(
                f"{name}: expected unsigned integers that make {format.block_bytes} bytes for each "
                f"texel or block of {format.name}, not {channels} of {array.dtype}"
            )
        return array.dtype.newbyteorder("="), channels
    # Any other integer could be meant as the value or as the stored code.
    is_code = array.dtype.newbyteorder("=") == dtype or array.dtype.kind == "b"
    if format.is_normalized and not is_code:
        raise BadTypeError(f"{name}: expected dtype {dtype} for {format.name}, not {array.dtype}")
    check_fits(array, dtype, name)
    stored = format.block_bytes // dtype.itemsize
    if channels != stored and (channels, stored) != (3, 4):
        raise BadValueError(f"{name}: expected {stored} channels for {format.name}, not {channels}")
    return dtype, stored


def _layout(
    dimension: Dimension, format: Format, shape: tuple[int, ...], mips: int
) -> "_native.Layout":
    # Too large a size must stay so in 32 bits, for the library to refuse.
    sizes = dict(zip(dimension.axes, (min(size, 2**27) for size in shape), strict=True))
    width = sizes.get("width", 0) * format.block_width
    if dimension is BUFFER:
        width = min(shape[0] * format.block_bytes, 2**32 - 1)
    height = sizes.get("height", 0) * format.block_height
    slices = sizes.get("slices", sizes.get("cubes", 1) * sizes.get("6", 1))
    depth, samples = sizes.get("depth", 0), sizes.get("samples", 0)
    return dimension.number, format.name, width, height, depth, slices, mips, samples


class Upload:
    """An array as a texture. If that took a copy, `write_back` returns what was written there."""

    def __init__(
        self,
        array: Array,
        name: str,
        dimension: Dimension | None = None,
        format: str | None = None,
        type: str | None = None,
        copy: bool | None = None,
        lower_mips: Sequence[Array] = (),
    ) -> None:
        if dimension is None:
            dimension = find_dimension({1: "1d", 4: "2darray"}.get(array.ndim, "2d"))
        known = find_format(format) if format else None
        if known and not known.block_bytes:
            raise BadValueError(f"{name}: a texture of {known.name} cannot be made from an array")
        most = known.block_bytes if known and known.dtype is None else 4
        self._array = array = _with_channels(array, dimension, most, name)
        chosen = known or format_for(array.dtype, array.shape[-1], type)
        dtype, channels = _stored_form(array, chosen, name)
        layout = _layout(dimension, chosen, array.shape[:-1], 1 + len(lower_mips))
        self._copy: Array | None = None

        is_laid_out = (
            array.flags.c_contiguous
            and (array.dtype, array.shape[-1]) == (dtype, channels)
            and _address(array) % (4 if dimension is BUFFER else math.gcd(chosen.block_bytes, 4))
            == 0
        )
        can_share = chosen.dtype is not None and "samples" not in dimension.axes and not lower_mips
        if is_laid_out and can_share and not copy:
            guard = _guard_bytes(array)
            if dimension is not BUFFER or guard >= _native.WEFT_GUARD_BYTES:
                storage = _native.create_texture(call_context(), layout, array, True, guard)
                self.texels = Texels(storage, array.view())
                return
        if copy is False:
            raise BadValueError(
                f"{name}: copy=False needs a C-contiguous array of {dtype} with {channels} "
                "channels, and a format that is not packed; samples and mips are always copied"
            )

        self.texels = Texels(_native.create_texture(call_context(), layout, b"", False, 0))
        offset = 0
        for mip, level in enumerate([array, *lower_mips]):
            if mip:
                level = self._checked_mip(level, mip, most)
            stored = self.texels.view(dtype, (*level.shape[:-1], channels), offset)
            is_bool = level.dtype.kind == "b"
            stored[..., :level.shape[-1]] = level * dtype.type(chosen.one) if is_bool else level
            stored[..., level.shape[-1]:] = chosen.one
            offset += stored.nbytes // self.texels.planes
            self._copy = self._copy if mip else stored

    def _checked_mip(self, level: Array, mip: int, most: int) -> Array:
        texels, name = self.texels, f"mip {mip}"
        level = _with_channels(level, texels.dimension, most, name)
        blocks = {"width": texels.format.block_width, "height": texels.format.block_height}
        shape = (
            tuple(
                -(-size // blocks.get(axis, 1))
                for axis, size in zip(texels.dimension.axes, texels.shape(mip), strict=True)
            )
            + self._array.shape[-1:]
        )
        if level.shape != shape:
            raise BadValueError(f"{name}: expected shape {shape}, not {level.shape}")
        _stored_form(level, texels.format, name)
        return level

    def write_back(self) -> None:
        if self._copy is not None:
            self._array[...] = self._copy[..., :self._array.shape[-1]]
