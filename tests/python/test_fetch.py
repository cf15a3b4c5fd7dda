"""Fetching from arrays of coordinates, against NumPy's own arithmetic."""

import numpy as np
import pytest
import weft
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from shaders import assert_close, assert_same, noise

ADDRESS_MODES = {
    "wrap": lambda i, n: i % n,
    "clamp": lambda i, n: np.clip(i, 0, n - 1),
    "mirror": lambda i, n: np.minimum(i % (2 * n), 2 * n - 1 - i % (2 * n)),
}
# Each mip is one value: its number.
LEVELS = weft.Texture(
    np.zeros((8, 8)), mips=[np.full((8 >> n, 8 >> n), 1.0 * n) for n in (1, 2, 3)]
)


def bilinear(image, uv, mode):
    height, width = image.shape[:2]
    position = uv.astype(np.float64) * (width, height) - 0.5
    corner = np.floor(position).astype(int)
    fraction = position - corner
    total = 0
    for step in (0, 0), (1, 0), (0, 1), (1, 1):
        x, y = np.moveaxis(ADDRESS_MODES[mode](corner + step, np.array([width, height])), -1, 0)
        total += np.where(step, fraction, 1 - fraction).prod(axis=-1, keepdims=True) * image[y, x]
    return total


@given(
    st.integers(1, 40), st.integers(1, 40), st.sampled_from(list(ADDRESS_MODES)), st.integers(0, 99)
)
def test_bilinear_is_within_the_snap(height, width, mode, seed):
    image, uv = noise(height, width, 4, seed=seed), 5 * noise(300, 2, seed=seed + 1) - 2
    sampled = weft.Texture(image).sample(uv, f"linear,{mode}", lod=0)
    assert sampled.dtype == np.float32
    # Texels differ by less than 1, and each axis moves by at most half of 1/256.
    assert_close(sampled, bilinear(image, uv, mode), 1 / 256)


@pytest.mark.parametrize("dtype", ["f4", "f8", ">f4", "f2"])
def test_many_points_in_any_layout(dtype):
    image = noise(16, 16, 4)
    uv = (np.random.default_rng(1).integers(0, 1024, (301, 333, 2)) / 1024).astype(dtype)
    expected = bilinear(image, uv, "clamp")  # These points need no snapping.
    texture = weft.Texture(image)
    assert_close(texture.sample(uv), expected)
    assert_close(texture.sample(uv[::-1, ::-1], channels=3), expected[::-1, ::-1, :3])
    assert_close(texture.sample(uv.transpose(1, 0, 2)), expected.transpose(1, 0, 2))
    assert_close(texture.sample(uv[..., ::-1].copy()[..., ::-1], channels=1), expected[..., :1])
    assert_close(texture.sample(uv, lod=np.zeros(333)), expected)


@given(arrays.mutually_broadcastable_shapes(num_shapes=2, min_side=0, max_side=3))
def test_operands_broadcast(shapes):
    uv, lod = noise(*shapes.input_shapes[0], 2), noise(*shapes.input_shapes[1]).round(1) * 3
    sampled = LEVELS.sample(uv, "linear", lod)
    assert sampled.shape == (*shapes.result_shape, 4)
    assert (np.abs(sampled[..., 0] - lod) <= 1 / 256).all()


def test_levels_of_detail():
    uv, ddx, ddy = (0.5, 0.5), [(2 / 8, 0), (4 / 8, 0)], (0, 1 / 8)
    assert_same(LEVELS.sample(uv, ddx=ddx, ddy=ddy)[:, 0], (1, 2))
    assert_same(LEVELS.sample(uv, ddx=ddx, ddy=ddy, bias=0.5)[:, 0], (1.5, 2.5))
    assert_same(LEVELS.lod(uv, "linear,maxlod=1", ddx=ddx, ddy=ddy), [(1, 1), (1, 2)])
    assert_same(LEVELS.ld((0, 0), mip=[0, 2, 4])[:, 0], (0, 2, 0))
    assert_same(LEVELS.texldl(uv, "linear", lod=1.5), (1.5, 1, 1, 1))  # Missing channels are 1.
    assert_same(LEVELS.texldl([(0.5, 0.5, 0, 2)], "linear")[:, 0], [2])


def test_texldl_has_direct3d9s_rules():
    texture = weft.Texture(np.full((2, 2), 0.25), "D32_FLOAT")  # a shadow map, there
    assert_same(texture.texldl([(0.5, 0.5, 0.2, 0), (0.5, 0.5, 0.3, 0)])[:, 0], (1, 0))


def test_gathers_comparisons_and_offsets():
    texture = weft.Texture(np.arange(16, dtype=np.float32).reshape(4, 4))
    corner = (0.25, 0.25)  # between texels 0, 1, 4 and 5
    assert_same(texture.gather4(corner), (4, 5, 1, 0))
    assert_same(texture.gather4(corner, channel=3), (1, 1, 1, 1))
    assert_same(texture.gather4(corner, offset=[(1, 0), (0, 2)]), [(5, 6, 2, 1), (12, 13, 9, 8)])
    assert_same(texture.gather4(corner, "point,compare=less", reference=4), (0, 1, 0, 0))
    assert_same(
        texture.sample(corner, "linear,compare=less", reference=[0.5, 4])[:, 0], (0.75, 0.25)
    )
    assert texture.sample(corner, offset=(1, 2))[0] == 11.5
    assert texture.ld((1, 1), offset=(-1, 2))[0] == 12


def test_ld():
    image = np.arange(1, 25).reshape(2, 3, 4)
    texture = weft.Texture(image)
    xy = np.stack(np.meshgrid(range(3), range(2)), axis=-1)
    for dtype in "u1", "i2", "u4", "i8", "u8", ">i4":
        assert_same(texture.ld(xy.astype(dtype)), image)
    assert texture.ld(xy).dtype == np.int32
    assert not texture.ld([(3, 0), (-1, 0), (2**32, 0), (0, -(2**32))]).any()
    assert not texture.ld((0, 0), mip=2**32).any()


@pytest.mark.parametrize(
    "fetch, message",
    [
        (lambda: LEVELS.sample(noise(2, 5)), r"uv: expected shape \(..., 2\), not \(2, 5\)"),
        (lambda: LEVELS.sample(noise(5, 2), lod=noise(4)), r"uv \(5,\), lod \(4,\)"),
        (lambda: LEVELS.sample((0, 0), "linaer"), "linaer"),
        (lambda: LEVELS.sample((0, 0), 1), "sampler: expected text"),
        (lambda: LEVELS.sample((0, 0), bias=1), "ddx and ddy"),
        (lambda: LEVELS.sample((0, 0), ddx=(0, 0)), "both ddx and ddy"),
        (lambda: LEVELS.sample((0, 0), lod=1, ddx=(0, 0), ddy=(0, 0)), "expected lod or"),
        (lambda: LEVELS.sample((0, 0), "linear,compare=less"), "needs a reference"),
        (lambda: LEVELS.sample((0, 0), offset=(8, 0)), "offset: expected -8 to 7"),
        (lambda: LEVELS.sample((0, 0), channels=5), "channels: expected 1 to 4"),
        (lambda: LEVELS.ld((0.5, 0.5)), "xy: expected integers"),
        (lambda: weft.Texture([[1, 2]]).sample((0, 0)), "sample_l on a texture2d of R32_SINT"),
        (lambda: weft.Texture(noise(2, 2, 2), dimension="2dms").sample((0, 0)), "texture2dms"),
    ],
)
def test_mistakes(fetch, message):
    with pytest.raises(weft.Error, match=message):
        fetch()
