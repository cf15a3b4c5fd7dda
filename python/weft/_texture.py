"""The class Texture."""

import os
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _native
from ._arrays import Array, numbers, whole
from ._context import call_context, turn
from ._errors import BadTypeError, BadValueError, Error
from ._fetch import ADDRESS, MIP, OFFSET, SCALAR, Fetch
from ._formats import find_dimension
from ._texels import BUFFER, Texels, Upload


class Texture:
    """Texels, read by Direct3D's rules.

    Coordinates are in the shader's order, along the last axis: (u, v) or (x, y), then w or the
    slice. Where there is only one, there is no such axis. Operands broadcast together, and results
    have the four channels along their last axis. A sampler is text, as on the command line:
    "linear,wrap" or "point,border,border=1:0:0:1". None is linear and clamped.
    """

    _texels: Texels

    def __init__(
        self,
        array: ArrayLike,
        format: str | None = None,
        *,
        dimension: str | None = None,
        mips: bool | Sequence[ArrayLike] = False,
        copy: bool | None = None,
    ) -> None:
        """Makes a texture of an array.

        Args:
            array: (H, W) or (H, W, C), or with the axes of `dimension`. Three channels gain an
                alpha of 1.
            format: A DXGI name. By default, 8- and 16-bit integers are UNORM or SNORM, wider ones
                are UINT or SINT, and floats are FLOAT; 64 bits become 32.
            dimension: "1d", "1darray", "2d", "2darray", "2dms", "2dmsarray", "3d", "cube",
                "cubearray" or "buffer". By default "2d"; but "1d" for one axis and "2darray" for
                four.
            mips: True to generate a full chain, or the arrays of the mips after the first.
            copy: By default, a C-contiguous array that needs no converting is shared, so each sees
                what is written to the other. True always copies, and False never does.
        """
        if isinstance(array, (str, os.PathLike)):
            raise BadTypeError("expected an array; Texture.load reads a file")
        if not isinstance(mips, (bool, np.bool_)) and not np.iterable(mips):
            raise BadTypeError(f"mips: expected True, False or a list of arrays, not {mips!r}")
        lower = [] if isinstance(mips, (bool, np.bool_)) else [numbers(m, "mips") for m in mips]
        generates = isinstance(mips, (bool, np.bool_)) and bool(mips)
        chosen = None if dimension is None else find_dimension(dimension)
        if generates or chosen is BUFFER:
            if copy is False:
                raise BadValueError("copy=False cannot go with mips or a buffer")
            copy = None if generates else True
        upload = Upload(numbers(array, "array"), "array", chosen, format, None, copy, lower)
        self._texels = upload.texels.derive("mips") if generates else upload.texels

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        mips: bool = False,
        layer: str | None = None,
        samples: int | None = None,
    ) -> Self:
        """Reads a DDS, KTX, PNG, EXR, Radiance HDR, JPEG, BMP, TGA, XNB or .npy file.

        Args:
            format: Another of the same family to read the texels as, such as its sRGB twin.
            mips: Whether to generate a full chain, in place of any that the file has.
            layer: Of an EXR file.
            samples: Makes each so many slices into the samples of one.
        """
        count = 0 if samples is None else whole(samples, "samples", 1)
        texels = Texels(_native.load_texture(call_context(), os.fsencode(path), layer, count))
        if mips or format:
            texels = texels.derive("mips" if mips else "copy", format)
        return cls._of(texels)

    @classmethod
    def _of(cls, texels: Texels) -> Self:
        texture = cls.__new__(cls)
        texture._texels = texels
        return texture

    @property
    def format(self) -> str:
        """Its DXGI name, such as "R8G8B8A8_UNORM"."""
        return self._texels.format.name

    @property
    def dimension(self) -> str:
        """Such as "2d" or "cube"."""
        return self._texels.dimension.name

    @property
    def shape(self) -> tuple[int, ...]:
        """The top mip's size in texels, in the order of an array's axes: (H, W) if it is 2D."""
        return self._texels.shape()

    @property
    def mips(self) -> int:
        """How many it has."""
        return self._texels.mips

    def read(self, mip: int = 0) -> Array:
        """Copies a mip as a shader sees it: (..., 4) of float32, uint32 or int32."""
        return self._texels.read(whole(mip, "mip", 0, self.mips - 1))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes all of it to .dds, or its first image to .png, .exr or .npy."""
        with turn():
            _native.save_texture(call_context(), self._texels.storage, os.fsencode(path))

    def _filtered(self, uv: ArrayLike, offset: ArrayLike | None = None) -> Fetch:
        fetch = Fetch(self._texels)
        fetch.floats(ADDRESS, "uv", uv, self._texels.dimension.coordinates)
        fetch.offset(offset)
        return fetch

    def _unfiltered(self, xy: ArrayLike, offset: ArrayLike | None) -> Fetch:
        fetch = Fetch(self._texels)
        fetch.integers(ADDRESS, "xy", xy, self._texels.dimension.coordinates)
        fetch.offset(offset)
        return fetch

    def sample(
        self,
        uv: ArrayLike,
        sampler: str | None = None,
        lod: ArrayLike | None = None,
        *,
        ddx: ArrayLike | None = None,
        ddy: ArrayLike | None = None,
        bias: ArrayLike | None = None,
        reference: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        channels: int = 4,
    ) -> Array:
        """Filters at `uv`, where 0 and 1 are the texture's edges: sample and its relatives.

        Args:
            lod: The level of detail. It is 0 unless there are derivatives.
            ddx, ddy: The change in `uv` from one pixel to the next, to compute the LOD from.
            bias: Is added to a computed LOD.
            reference: Is compared with each texel's first channel, and the results are filtered.
            offset: Whole texels from -8 to 7 for each axis, the same for every point.
            channels: How many to give, from red on. Fewer take less time.
        """
        fetch = self._filtered(uv, offset)
        has_derivatives = ddx is not None or ddy is not None
        scalars = {"lod": lod, "bias": bias, "reference": reference}
        given = [(name, value) for name, value in scalars.items() if value is not None]
        ops = (
            {"": "sample_d", "bias": "sample_b", "reference": "sample_c"}
            if has_derivatives
            else {"": "sample_l", "lod": "sample_l", "reference": "sample_c_lz"}
        )
        op = ops.get(" ".join(name for name, _ in given))
        if op is None:
            raise BadValueError(
                "expected lod or reference, or else ddx and ddy with at most one of bias and "
                "reference"
            )
        if has_derivatives:
            fetch.derivatives(ddx, ddy)
        for name, value in given:
            fetch.floats(SCALAR, name, value)
        return fetch.run(op, sampler, channels=channels)

    def texldl(
        self,
        uv: ArrayLike,
        sampler: str | None = None,
        lod: ArrayLike | None = None,
        *,
        channels: int = 4,
    ) -> Array:
        """As `sample`, by Direct3D 9's rules. Without `lod`, `uv` may be the instruction's whole
        register: (..., 4), with the LOD last."""
        register = numbers(uv, "uv")
        if lod is None and register.shape[-1:] == (4,) and self._texels.dimension.coordinates > 1:
            fetch, lod = Fetch(self._texels), register[..., 3]
            fetch.floats(ADDRESS, "uv", register[..., :3], 3)
        else:
            fetch = self._filtered(register)
        fetch.floats(SCALAR, "lod", 0 if lod is None else lod)
        return fetch.run("sample_l", sampler, channels=channels, is_direct3d9=True)

    def gather4(
        self,
        uv: ArrayLike,
        sampler: str | None = None,
        channel: int = 0,
        *,
        reference: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> Array:
        """One channel of the four texels that bilinear filtering would blend: lower left, lower
        right, upper right and upper left. `offset` may differ for each point, and reaches from -32
        to 31. With a `reference`, each result is that of a comparison."""
        fetch, op = self._filtered(uv), "gather4"
        if offset is not None:
            fetch.integers(OFFSET, "offset", offset, 2)
            op += "_po"
        if reference is not None:
            fetch.floats(SCALAR, "reference", reference)
            op += "_c"
        return fetch.run(op, sampler, gather_channel=channel)

    def lod(
        self, uv: ArrayLike, sampler: str | None = None, *, ddx: ArrayLike, ddy: ArrayLike
    ) -> Array:
        """The LOD that `sample` would compute: (..., 2), clamped and then not."""
        fetch = self._filtered(uv)
        fetch.derivatives(ddx, ddy)
        return fetch.run("lod", sampler, channels=2, type="float")

    def ld(
        self,
        xy: ArrayLike,
        mip: ArrayLike = 0,
        *,
        offset: ArrayLike | None = None,
        channels: int = 4,
    ) -> Array:
        """The texels at integer coordinates. Out of bounds, each stored channel is 0."""
        fetch = self._unfiltered(xy, offset)
        fetch.integers(MIP, "mip", mip)
        return fetch.run("ld", channels=channels)

    def ld2dms(
        self,
        xy: ArrayLike,
        sample: ArrayLike,
        *,
        offset: ArrayLike | None = None,
        channels: int = 4,
    ) -> Array:
        """As `ld`, for one sample of a multisampled texture."""
        fetch = self._unfiltered(xy, offset)
        fetch.integers(SCALAR, "sample", sample)
        return fetch.run("ld2dms", channels=channels)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        """The top mip as stored, in place. A packed or compressed format gives `read()`."""
        array = self._texels.array()
        is_converted = dtype is not None and np.dtype(dtype) != array.dtype
        if copy is False and (is_converted or self._texels.format.dtype is None):
            raise BadValueError(f"copy=False cannot give {self.format} as {dtype or array.dtype}")
        return np.array(array, dtype) if copy or is_converted else array

    def __repr__(self) -> str:
        return f"<weft.Texture {self.dimension} {self.shape} {self.format}, mips={self.mips}>"

    def _repr_png_(self) -> bytes | None:
        try:
            return _native.encode_png(call_context(), self._texels.resolved().storage)
        except Error:  # A notebook then shows the text, as for a buffer or for video.
            return None
