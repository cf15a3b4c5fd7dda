"""Turning the values of a shader's bindings into the toolkit's, by what each is bound to."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._arrays import Array, numbers
from ._errors import BadTypeError, BadValueError
from ._formats import find_dimension
from ._reflection import Constant, Reflection, Resource
from ._texels import BUFFER, Texels, Upload
from ._texture import Texture

Bindings: TypeAlias = Mapping[str, Any] | Iterable[tuple[str, Any]]

_FLOAT, _DOUBLE, _STORED = 0, 1, 5  # weft_value_type
_BYTES = (bytes, bytearray, memoryview)


@dataclass
class Written:
    """A target or a UAV of the caller's."""

    name: str
    value: Texture | Array
    texels: Texels
    upload: Upload | None
    is_part: bool  # Its keys may pick some mips or slices; the library sees if those overlap.


def _as_words(value: Any, name: str, remedy: str) -> Array:
    """The bytes of an array whose elements mean to a shader what they do to NumPy."""
    array = (
        np.frombuffer(bytes(value), np.uint8) if isinstance(value, _BYTES) else np.asarray(value)
    )
    if array.dtype.names is None and (array.dtype.kind not in "uif" or array.itemsize > 4):
        raise BadTypeError(f"{name}: expected {remedy}, not dtype {array.dtype}")
    if array.dtype.hasobject or not array.dtype.isnative:
        raise BadTypeError(f"{name}: expected numbers in native byte order, not {array.dtype}")
    if array.nbytes % 4 or not array.size:
        raise BadValueError(f"{name}: expected whole 32-bit words, not {array.nbytes} bytes")
    words: Array = np.ascontiguousarray(array).reshape(-1).view(np.uint32)
    return words


def _squeezed(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(size for size in shape if size != 1)


def _check_shape(array: Array, target: Constant | Resource | None, name: str) -> None:
    """The library counts the values, which would let a transposed array through."""
    if array.ndim < 2:
        return
    if not isinstance(target, Constant):
        is_registers = target is not None or re.fullmatch(r"(\w+:)?[ci]\d+", name)
        if is_registers and array.shape[-1] != 4:
            raise BadValueError(
                f"{name}: expected shape (..., 4) for registers, or a flat list, not {array.shape}"
            )
        return
    element = _squeezed(target.shape[1:] if target.elements else target.shape)
    # An array may be given fewer elements than it has.
    if element not in (_squeezed(array.shape), _squeezed(array.shape[bool(target.elements):])):
        raise BadValueError(
            f"{name}: expected shape {target.shape} for {target.type}, not {array.shape}"
        )


def _numbers(name: str, value: Any, target: Constant | Resource | None) -> "_native.Binding":
    if isinstance(value, np.ndarray) and value.dtype.kind in "uif":
        value = value.astype(value.dtype.newbyteorder("="), copy=False)
    is_typed_array = isinstance(value, (np.ndarray, np.void)) and (
        value.dtype.names is not None or value.dtype in (np.int32, np.uint32)
    )
    if isinstance(target, Resource) and (is_typed_array or isinstance(value, _BYTES)):
        if isinstance(value, np.ndarray) and value.dtype.names is None:
            _check_shape(value, target, name)
        words = _as_words(value, name, "bytes")
        return os.fsencode(name), None, words.tobytes(), words.size, _STORED
    array = numbers(value, name)
    if not array.size:
        raise BadValueError(f"{name}: expected at least one value")
    _check_shape(array, target, name)
    if array.dtype == np.float32:
        return os.fsencode(name), None, array.tobytes(), array.size, _FLOAT
    return os.fsencode(name), None, array.astype(np.float64).tobytes(), array.size, _DOUBLE


class BindingList:
    """The bindings and the targets of one call."""

    def __init__(
        self, bindings: Bindings | None, shaders: Sequence[Reflection], writes_uavs: bool = True
    ) -> None:
        self._writes_uavs = writes_uavs
        self.written: list[Written] = []
        self._shaders = shaders
        self._items: list[_native.Binding] = []
        self._read: dict[int, Texels] = {}  # by the index of the item
        for pair in bindings.items() if isinstance(bindings, Mapping) else bindings or ():
            if not isinstance(pair, (tuple, list)) or len(pair) != 2:
                raise BadTypeError("bindings: expected a dict, or pairs of a name and a value")
            self._add(*pair)

    def _find(self, name: str) -> tuple[Resource | Constant | None, bool]:
        """What the name sets, and whether that is in a shader of models 1 to 3."""
        found = [(shader.find(name), shader.is_direct3d9) for shader in self._shaders]
        # Bytes must not reach a constant, whose scalars may be wider than words.
        return min(found, key=lambda each: (each[0] is None, isinstance(each[0], Resource)))

    def _add(self, name: str, value: Any) -> None:
        if not isinstance(name, str) or "=" in name:
            raise BadTypeError(f"bindings: expected a name such as 't0' or 'Tint', not {name!r}")
        keys = ""
        if isinstance(value, tuple) and len(value) == 2 and isinstance(value[1], str):
            value, keys = value
        if isinstance(value, (str, os.PathLike)):
            text = f"{name}={os.fspath(value)}{',' if keys else ''}{keys}"
            self._items.append((os.fsencode(text), None, None, 0, 0))
            return
        target, is_direct3d9 = self._find(name)
        is_view = isinstance(target, Resource) and target.kind in ("texture", "uav")
        if is_view and is_direct3d9 and isinstance(value, (tuple, list)) and np.ndim(value) == 1:
            target, is_view = None, False  # Before ps_3_0, t# is also a texture coordinate.
        if is_view or keys or isinstance(value, Texture):
            self._add_view(name, value, keys, target if isinstance(target, Resource) else None)
        else:
            self._items.append(_numbers(name, value, target))

    def _add_view(self, name: str, value: Any, keys: str, slot: Resource | None) -> None:
        is_uav = slot is not None and slot.kind == "uav"
        is_written = is_uav and self._writes_uavs
        is_untyped = slot is not None and (slot.is_raw or slot.stride > 0)
        options = dict(key.partition("=")[::2] for key in keys.split(","))
        upload = None
        if is_written:
            _check_writable(value, name, must_be_contiguous=is_untyped)
        if isinstance(value, Texture):
            texels = value._texels
        else:
            upload = _upload(value, name, slot, is_untyped, options)
            texels = upload.texels
        if texels.dimension is BUFFER and not is_untyped and "format" not in options:
            keys = f"format={texels.format.name}{',' if keys else ''}{keys}"
        if is_uav and not is_written:
            texels = texels.derive("copy")
        if is_written:
            self.written.append(Written(name, value, texels, upload, bool(keys)))
        else:
            self._read[len(self._items)] = texels
        text = os.fsencode(f"{name}={keys}" if keys else name)
        self._items.append((text, texels.storage, None, 0, 0))

    def add_target(self, name: str, value: Any, format: str | None, type: str | None) -> Texels:
        _check_writable(value, name)
        if isinstance(value, Texture):
            upload, texels = None, value._texels
        else:
            upload = Upload(numbers(value, name), name, find_dimension("2d"), format, type)
            texels = upload.texels
        self.written.append(Written(name, value, texels, upload, False))
        return texels

    def finish(self) -> tuple["_native.Binding", ...]:
        """As with NumPy's functions, an input that an output overlaps is read as it was before."""
        for index, first in enumerate(self.written):
            for second in self.written[:index]:
                are_parts = first.texels is second.texels and first.is_part and second.is_part
                if first.texels.overlaps(second.texels) and not are_parts:
                    raise BadValueError(
                        f"{second.name} and {first.name} are both written, but share memory"
                    )
        for index, texels in self._read.items():
            if any(texels.overlaps(output.texels) for output in self.written):
                copy = texels.derive("copy").storage
                self._items[index] = (self._items[index][0], copy, None, 0, 0)
        return tuple(self._items)

    def write_back(self) -> None:
        for output in self.written:
            if output.upload:
                output.upload.write_back()


def _check_writable(value: Any, name: str, must_be_contiguous: bool = False) -> None:
    array = value._texels.shared if isinstance(value, Texture) else value
    if array is None and value is not None:
        return
    if not isinstance(array, np.ndarray):
        raise BadTypeError(
            f"{name} is written, so expected a NumPy array or a Texture, not {type(value).__name__}"
        )
    if not array.flags.writeable:
        raise BadValueError(f"{name} is written, but its array is read-only")
    if must_be_contiguous and not array.flags.c_contiguous:
        raise BadValueError(f"{name} is written as bytes, so expected a C-contiguous array")


def _upload(
    value: Any, name: str, slot: Resource | None, is_untyped: bool, options: dict[str, str]
) -> Upload:
    if slot and is_untyped:
        remedy = "float32, int32, uint32 or a structured dtype (for 64 bits, .view(np.uint32))"
        words = _as_words(value, name, remedy)
        if slot.stride and "stride" not in options:
            _check_stride(value, words.nbytes, slot.stride, name)
        return Upload(words, name, BUFFER)
    dimension = find_dimension(slot.dimension) if slot and slot.dimension else None
    array, type = numbers(value, name), slot.type if slot else None
    is_read_as_floats = slot and slot.kind == "texture" and type == "float"
    if is_read_as_floats and array.dtype == np.int64 and "format" not in options:
        array = array.astype(np.float32)  # as NumPy takes Python's integers
    return Upload(array, name, dimension, options.get("format"), type)


def _check_stride(value: Any, size: int, stride: int, name: str) -> None:
    """A flat array of scalars may hold whole elements; any other has one in its last axes."""
    sizes = {stride}
    if isinstance(value, np.ndarray) and (value.ndim > 1 or value.dtype.names):
        axes = np.cumprod((value.itemsize, *value.shape[::-1]))
        sizes = set(axes[:1 if value.dtype.names else None].tolist())
    if size % stride or stride not in sizes:
        found = f"{value.shape} of {value.dtype}" if isinstance(value, np.ndarray) else size
        raise BadValueError(f"{name}: expected elements of {stride} bytes, not {found}")
