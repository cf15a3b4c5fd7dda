"""Arrays and files as textures, and reading them back."""

import io
import pickle
import struct
from pathlib import Path

import numpy as np
import pytest
import weft
from hypothesis import given
from hypothesis import strategies as st
from shaders import assert_close, assert_same, noise
from support import ROOT

DTYPES = "? u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8 >u2 >i4 >f4 >f8".split()
LAYOUTS = {
    "packed": lambda a: a,
    "fortran": np.asfortranarray,
    "reversed": lambda a: a[::-1, ::-1, ::-1].copy()[::-1, ::-1, ::-1],
    "strided": lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    "unaligned": lambda a: np.frombuffer(b"\0" + a.tobytes(), a.dtype, offset=1).reshape(a.shape),
}


def as_a_shader_reads(array):
    """Direct3D's conversions, with (0, 0, 0, 1) for the channels that are missing."""
    values = array.astype(np.float64)
    if array.dtype.kind in "ui" and array.itemsize < 4:
        values = np.maximum(values / np.iinfo(array.dtype).max, -1)
    texels = np.zeros((*array.shape[:-1], 4)) + (0, 0, 0, 1)
    texels[..., : array.shape[-1]] = values
    return texels


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_any_dtype_and_layout(dtype, channels):
    values = np.random.default_rng(channels).integers(-128, 128, (3, 5, channels))
    kind = np.dtype(dtype).kind
    array = {"b": values > 0, "u": values + 128, "f": values / 8}.get(kind, values).astype(dtype)
    np.save("array.npy", array)
    for layout in LAYOUTS.values():
        texture = weft.Texture(layout(array))
        assert texture.format == weft.Texture.load("array.npy").format
        assert_close(texture.read(), as_a_shader_reads(array), 1e-7)
        assert_same(texture.ld((4, 2)), texture.read()[2, 4])


@pytest.mark.parametrize(
    "dimension, shape, address",
    [
        ("buffer", (7,), 5),
        ("1d", (7,), 5),
        ("1darray", (3, 7), (5, 2)),
        ("2d", (3, 7), (5, 2)),
        ("2darray", (2, 3, 7), (5, 2, 1)),
        ("3d", (2, 3, 7), (5, 2, 1)),
        ("2dms", (4, 3, 7), (5, 2)),
        ("2dmsarray", (2, 4, 3, 7), (5, 2, 1)),
        ("cube", (6, 3, 3), None),
        ("cubearray", (2, 6, 3, 3), None),
    ],
)
def test_every_dimension(dimension, shape, address):
    array = noise(*shape, 4)
    texture = pickle.loads(pickle.dumps(weft.Texture(array, dimension=dimension)))
    assert (texture.dimension, texture.shape, texture.mips) == (dimension, shape, 1)
    assert_same(texture.read(), array)
    assert_same(np.asarray(texture), array)
    assert_same(weft.Texture(array[..., 0], dimension=dimension).read()[..., 0], array[..., 0])
    if dimension == "cube":
        assert_same(texture.sample((0, -1, 0), "point"), array[3, 1, 1])
    elif dimension == "cubearray":
        assert_same(texture.sample((0, 0, 1, 1), "point"), array[1, 4, 1, 1])
    elif "ms" in dimension:
        assert_same(
            texture.ld2dms(address, [0, 1, 2, 3]), array[(*address[2:], ..., 2, 5, slice(4))]
        )
    else:
        assert_same(texture.ld(address), array[tuple(np.atleast_1d(address)[::-1])])


@given(st.integers(1, 70), st.integers(1, 70), st.sampled_from([1, 2, 4]))
def test_a_shared_array_is_always_seen_as_it_is_now(height, width, channels):
    array = np.zeros((height, width, channels), np.float32)
    shared, copied = weft.Texture(array, copy=False), weft.Texture(array, copy=True)
    assert shared.sample((0.5, 0.5))[0] == 0
    array += 3
    assert (shared.sample((0.5, 0.5))[0], copied.sample((0.5, 0.5))[0]) == (3, 0)
    assert np.shares_memory(np.asarray(shared), array)


def test_a_loaded_texture_is_an_array_in_place():
    texture = weft.Texture.load(ROOT / "examples/weave.png")
    np.asarray(texture)[1, 2] = (255, 0, 255, 0)
    assert_same(texture.ld((2, 1)), (1, 0, 1, 0))
    assert not np.shares_memory(np.array(texture), np.asarray(texture))


def test_mips():
    array = noise(2, 4, 4, 4)
    generated = weft.Texture(array, mips=True)
    assert generated.mips == 3
    assert_close(generated.read(2)[:, 0, 0], array.mean(axis=(1, 2)))
    lower = [noise(2, 2, 2, 4, seed=1), noise(2, 1, 1, 4, seed=2)]
    explicit = weft.Texture(array, mips=lower)
    for mip, level in enumerate([array, *lower]):
        assert_same(explicit.read(mip), level)
    assert_same(np.asarray(explicit), array)


def test_formats():
    bgr = np.array([[[255, 0, 0]]], np.uint8)
    assert_same(weft.Texture(bgr, "B8G8R8A8_UNORM").ld((0, 0)), (0, 0, 1, 1))
    grey = np.full((1, 1, 4), 128, np.uint8)
    linear = ((128 / 255 + 0.055) / 1.055) ** 2.4
    assert_close(weft.Texture(grey, "r8g8b8a8_unorm_srgb").ld((0, 0))[0], linear, 1e-3)
    assert_same(weft.Texture([[200]], "R8_UINT").ld((0, 0)), (200, 0, 0, 1))
    packed = weft.Texture(np.array([[1023 << 10]], np.uint32), "R10G10B10A2_UNORM")
    assert_same(np.asarray(packed), [[[0, 1, 0, 0]]])
    red_block = np.frombuffer(struct.pack("<HHI", 0xF800, 0, 0), np.uint8).reshape(1, 1, 8)
    compressed = weft.Texture(red_block, "BC1_UNORM", mips=[red_block])
    assert_same(compressed.read(1), np.tile((1, 0, 0, 1), (2, 2, 1)))


def test_video_has_the_size_of_its_view():
    pairs = np.arange(24, dtype=np.uint16).reshape(2, 3, 4)
    texture = weft.Texture(pairs, "Y216")
    assert_close(texture.read(), pairs / 65535)
    texture.save("video.dds")
    with pytest.raises(weft.Error, match="a plane of video"):
        weft.Texture.load("video.dds", "R16G16B16A16_UINT")
    with pytest.raises(weft.Error, match="NV12 cannot be made from an array"):
        weft.Texture(np.zeros((2, 2), np.uint8), "NV12")


def test_files(command):
    array = noise(2, 4, 4, 4)
    weft.Texture(array, mips=True).save(Path("all.dds"))
    assert "mips    3\nslices  2" in command("info", "all.dds")
    assert_same(weft.Texture.load("all.dds").read(), array)
    weft.Texture(array).save("first.npy")
    assert_same(np.load("first.npy"), array[0])
    weft.Texture(array).save("slices.dds")
    assert_same(weft.Texture.load("slices.dds", samples=2).ld2dms((1, 0), 1), array[1, 0, 1])
    weft.Texture(np.full((2, 2, 4), 188, np.uint8)).save("grey.npy")
    assert_close(weft.Texture.load("grey.npy", "R8G8B8A8_UNORM_SRGB").ld((0, 0))[0], 0.503, 1e-3)


def test_a_notebook_shows_a_picture():
    array = np.random.default_rng(0).integers(0, 256, (3, 5, 4), np.uint8)
    Path("shown.png").write_bytes(weft.Texture(array)._repr_png_())
    assert_same(np.asarray(weft.Texture.load("shown.png")), array)
    assert weft.Texture(noise(4), dimension="buffer")._repr_png_() is None


@pytest.mark.parametrize(
    "make, kind, message",
    [
        (lambda: weft.Texture(noise(3, 8, 8)), ValueError, r"\(height, width, channels\).*3, 8, 8"),
        (lambda: weft.Texture(noise(0, 8)), ValueError, "no empty axis"),
        (lambda: weft.Texture(1.0), ValueError, "expected shape"),
        (lambda: weft.Texture(noise(5, 2, 2), dimension="cube"), ValueError, r"\(6, height"),
        (lambda: weft.Texture(noise(2, 2), dimension="4d"), ValueError, "one of .*cubearray"),
        (lambda: weft.Texture(np.zeros((2, 2), complex)), TypeError, "not dtype complex128"),
        (lambda: weft.Texture(io.BytesIO()), TypeError, "not BytesIO"),
        (lambda: weft.Texture("a.png"), TypeError, "Texture.load"),
        (lambda: weft.Texture([[2**32]]), ValueError, "fit in int32"),
        (lambda: weft.Texture([[-1]], "R8_UINT"), ValueError, "fit in uint8"),
        (lambda: weft.Texture(noise(2, 2), "R32_UINT"), TypeError, "expected integers"),
        (lambda: weft.Texture(noise(2, 2), "R8_UNORM"), TypeError, "expected dtype uint8"),
        (lambda: weft.Texture(noise(2, 2), "R32G32_FLOAT"), ValueError, "expected 2 channels"),
        (lambda: weft.Texture(noise(2, 2), "R11G11B10_FLOAT"), TypeError, "unsigned integers"),
        (lambda: weft.Texture(noise(2, 2), "R33"), weft.Error, "R33"),
        (lambda: weft.Texture(noise(2, 2).T, copy=False), ValueError, "C-contiguous"),
        (lambda: weft.Texture(noise(4, 4), mips=[noise(3, 3)]), ValueError, r"shape \(2, 2"),
        (lambda: weft.Texture(noise(4, 4), mips=3), TypeError, "list of arrays"),
        (lambda: weft.Texture(noise(1, 20000)), weft.Error, "20000"),
        (lambda: weft.Texture(noise(2, 2)).read(1), ValueError, "mip: expected 0 to 0"),
        (lambda: weft.Texture(noise(2, 2)).save("out"), weft.Error, "out: expected .png"),
        (lambda: weft.Texture.load("missing.dds"), weft.Error, "missing.dds: "),
    ],
)
def test_mistakes(make, kind, message):
    with pytest.raises(kind, match=message) as caught:
        make()
    assert isinstance(caught.value, weft.Error)
