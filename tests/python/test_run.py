"""Draws and dispatches."""

from pathlib import Path

import numpy as np
import pytest
import weft
from shaders import ACCUMULATE, COLOR, PLAIN, TRANSFORM, assert_close, assert_same, noise
from support import ROOT, SAMPLE

COPY = weft.Shader(SAMPLE)
VERTEX, PIXEL = weft.Shader(TRANSFORM), weft.Shader(COLOR)
# The left half of the target.
QUAD = {"POSITION": [(-1, 1, 0), (0, 1, 0), (-1, -1, 0), (0, -1, 0)], "COLOR": np.ones((4, 4))}
LEFT_HALF = [[1, 1, 0, 0]] * 2

# u0[x, y] += (x, y, 0, 0)
INCREMENT = """cs_5_0
dcl_uav_typed_texture2d (uint,uint,uint,uint) u0
dcl_input vThreadID.xy
dcl_temps 1
dcl_thread_group 2, 2, 1
ld_uav_typed r0.xyzw, vThreadID.xyyy, u0.xyzw
iadd r0.xy, r0.xyxx, vThreadID.xyxx
store_uav_typed u0.xyzw, vThreadID.xyyy, r0.xyzw
ret
"""


def load_from(declaration, operands="l(1, 0, 1, 0)", type="float"):
    return weft.Shader(
        f"ps_4_0\ndcl_resource_{declaration} ({type},{type},{type},{type}) t0\ndcl_output o0.xyzw\n"
        f"dcl_temps 1\nld r0.xyzw, {operands}, t0.xyzw\n"
        f"{'mov' if type == 'float' else 'utof'} o0.xyzw, r0.xyzw\nret\n"
    )


@pytest.mark.parametrize("format", [None, "R8G8B8A8_UNORM_SRGB", "R16G16B16A16_FLOAT"])
@pytest.mark.parametrize("samples", [None, 4])
def test_the_same_bits_as_the_command(command, format, samples):
    demo, weave = ROOT / "examples/demo.asm", ROOT / "examples/weave.png"
    options = [f"--format={format}"] * bool(format) + [f"--samples={samples}"] * bool(samples)
    bindings = [f"-bt0={weave},mips=generate", "-bs0=anisotropic,wrap"]
    command("run", demo, *bindings, *options, "--size=90x50", "-o", "out.npy")
    array = np.asarray(weft.Texture.load(weave))
    for t0 in weft.Texture(array, mips=True), (array, "mips=generate"), (weave, "mips=generate"):
        image = weft.Shader.load(demo).run(
            {"t0": t0, "s0": "anisotropic,wrap"}, size=(90, 50), format=format, samples=samples
        )
        expected = np.load("out.npy")
        assert (image.shape, image.dtype) == ((50, 90, 4), expected.dtype)
        assert image.tobytes() == expected.tobytes() and image.std() > 0


def test_a_mesh_has_the_commands_bits(command):
    rows, matrix = noise(12, 7) * 2 - 1, noise(3, 4, seed=1)
    np.savetxt("mesh.txt", rows, header="POSITION.xyz COLOR.xyzw", comments="")
    Path("vs.asm").write_text(TRANSFORM)
    Path("ps.asm").write_text(COLOR)
    bindings = ["-bTransform=" + ",".join(map(str, matrix.ravel())), "-bTint=1,2,3,4"]
    command("run", "ps.asm", "--vs=vs.asm", "--vertices=mesh.txt", *bindings, "-o", "out.npy")
    for vertices in Path("mesh.txt"), {"position": rows[:, :3], "v1": rows[:, 3:]}:
        image = PIXEL.run(
            {**PLAIN, "Transform": matrix, "Tint": (1, 2, 3, 4)}, vs=VERTEX, vertices=vertices
        )
        assert image.tobytes() == np.load("out.npy").tobytes() and image.any()


@pytest.mark.parametrize(
    "indices, topology",
    [
        ([(0, 1, 2), (2, 1, 3)], None),
        (None, "triangle_strip"),
        ([0, 1, 2, -1, 1, 2, 3], "triangle_strip"),
        (np.array([0, 1, 2, 65535, 1, 2, 3], np.uint16), "triangle_strip"),
    ],
)
def test_indices(indices, topology):
    image = PIXEL.run(
        PLAIN, vs=VERTEX, vertices=QUAD, indices=indices, topology=topology, size=(4, 2)
    )
    assert_same(image[..., 0], LEFT_HALF)


def test_no_indices_draw_nothing():
    with pytest.warns(weft.Warning):
        assert not PIXEL.run(PLAIN, vs=VERTEX, vertices=QUAD, indices=[], size=(4, 2)).any()


def test_baking():
    uv = [(0, 0), (0.5, 0), (0, 1), (0.5, 1)]
    mesh = {"TEXCOORD1": uv, "NORMAL": [(8 * u, 2 * v, 0) for u, v in uv]}
    options = dict(vertices=mesh, topology="triangle_strip", bake="TEXCOORD1", size=(8, 2))
    image = PIXEL.run({"COLOR": "mesh:NORMAL"}, pad=2, **options)
    assert_close(image[1, :, :2], [(x, 1.5) for x in (0.5, 1.5, 2.5, 3.5, 3.5, 3.5)] + [(0, 0)] * 2)
    mesh["NORMAL"] = np.ones((4, 3), np.uint32)
    with pytest.raises(weft.Error, match="of type float, but the mesh's NORMAL0 is not"):
        PIXEL.run({"COLOR": "mesh:NORMAL"}, **options)


@pytest.mark.skipif("assimp" in weft.info()["missing"], reason="it was built without Assimp")
def test_baking_a_model(command):
    Path("leaf.obj").write_text(
        "v 0 0 0\nv 2 0 0\nv 0 3 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"
    )
    Path("ps.asm").write_text(COLOR)
    command("run", "ps.asm", "--vertices=leaf.obj", "--bake", "-bv1=mesh:POSITION", "-o", "out.npy")
    image = PIXEL.run({"v1": "mesh:POSITION"}, vertices="leaf.obj", bake=True)
    assert_same(image, np.load("out.npy"))
    assert_close(image[192, 64], (2 * 64.5 / 256, 3 * 63.5 / 256, 0, 1))


def test_patches_are_as_the_hull_shader_says():
    hull = weft.Shader("""hs_5_0
        hs_decls
        dcl_input_control_point_count 3
        dcl_output_control_point_count 3
        dcl_tessellator_domain domain_tri
        dcl_tessellator_partitioning partitioning_integer
        dcl_tessellator_output_primitive output_triangle_cw
        hs_fork_phase
        dcl_output_siv o0.x, finalTriUeq0EdgeTessFactor
        dcl_output_siv o1.x, finalTriVeq0EdgeTessFactor
        dcl_output_siv o2.x, finalTriWeq0EdgeTessFactor
        dcl_output_siv o3.x, finalTriInsideTessFactor
        mov o0.x, l(2.0)
        mov o1.x, l(2.0)
        mov o2.x, l(2.0)
        mov o3.x, l(2.0)
        ret""")
    domain = weft.Shader("""ds_5_0
        dcl_input_control_point_count 3
        dcl_tessellator_domain domain_tri
        dcl_input vDomain.xyz
        dcl_input vicp[3][0].xyzw
        dcl_output_siv o0.xyzw, position
        dcl_output o1.xyzw
        dcl_temps 1
        mul r0.xyzw, vDomain.xxxx, vicp[0][0].xyzw
        mad r0.xyzw, vDomain.yyyy, vicp[1][0].xyzw, r0.xyzw
        mad o0.xyzw, vDomain.zzzz, vicp[2][0].xyzw, r0.xyzw
        mov o1.xyzw, l(1.0)
        ret""")
    stages = dict(vs=VERTEX, hs=hull, ds=domain)
    image = PIXEL.run(PLAIN, **stages, vertices=QUAD, indices=[0, 1, 2, 2, 1, 3], size=(4, 2))
    assert_close(image[..., 0], LEFT_HALF)


@pytest.mark.parametrize(
    "make, one",
    [
        (lambda: np.zeros((2, 4, 4), np.float32), 1),
        (lambda: np.zeros((2, 4, 3)), 1),
        (lambda: np.zeros((4, 2), np.uint8).T, 255),
        (lambda: np.zeros((5, 9, 4), ">f4")[3:1:-1, 1:5], 1),
        (lambda: weft.Texture(np.zeros((2, 4, 4)), "R16G16B16A16_FLOAT"), 1),
        (lambda: weft.Texture(np.zeros((4, 2, 4, 4)), dimension="2dms"), 1),
    ],
)
def test_drawing_over_a_target(make, one):
    out = make()
    np.asarray(out)[...] = 7
    assert PIXEL.run(PLAIN, vs=VERTEX, vertices=QUAD, topology="triangle_strip", out=out) is out
    red = np.atleast_3d(np.asarray(out))[..., 0]
    assert (red == np.where(LEFT_HALF, one, 7)).all()


def test_several_outputs_and_state():
    shader = weft.Shader(
        "ps_4_0\ndcl_output o0.xyzw\ndcl_output o1.xyzw\ndcl_output oDepth\n"
        "mov o0.xyzw, l(1.0, 2.0, 3.0, 0.5)\nmov o1.xyzw, l(5.0)\nmov oDepth, l(0.25)\nret\n"
    )
    mine = np.zeros((1, 2), np.float32)
    first, second, depth = shader.run(size=(2, 1), out=(None, mine))
    assert_same(first, [[(1, 2, 3, 0.5)] * 2])
    assert second is mine
    assert_same(mine, [[5, 5]])
    assert_same(depth, [[0.25, 0.25]])
    assert not shader.run(size=(2, 1), state=["alpha test greater 0.5"])[0].any()


def test_a_result_feeds_the_next_pass_in_place():
    first = COPY.run({"t0": noise(64, 64, 4)})
    assert np.shares_memory(np.asarray(weft.Texture(first, copy=False)), first)
    weft.configure(memory_limit=24 << 20)  # room for one 16 MiB picture, and not for a copy
    try:
        large = COPY.run({"t0": first}, size=(1023, 1024))
        for rows in range(1008, 1024):  # so that one ends at each part of a page
            assert COPY.run({"t0": large[:rows]}, size=(8, 8)).any()
        with pytest.raises(weft.Error, match=r"memory_limit=N") as caught:
            COPY.run({"t0": large[::-1]}, size=(8, 8))
        assert caught.value.status == "memory"
    finally:
        weft.configure(memory_limit=0)


def test_an_input_that_is_also_the_target_is_read_as_it_was():
    flip = weft.Shader(
        SAMPLE.replace(
            "sample o0.xyzw, v1", "add r0.xy, -v1.xyxx, l(1.0)\nsample o0.xyzw, r0"
        ).replace("o0.xyzw\n", "o0.xyzw\ndcl_temps 1\n")
    )
    image = noise(200, 64, 4)
    expected = image[::-1, ::-1].copy()
    assert_same(flip.run({"t0": image, "s0": "point"}, out=image), expected)


def test_an_array_takes_the_declared_shape_and_type():
    volume = noise(2, 1, 3)
    assert load_from("texture3d").run({"t0": volume}, size=(1, 1))[0, 0, 0] == volume[1, 0, 1]
    assert load_from("texture2darray").run({"t0": volume})[0, 0, 0] == volume[1, 0, 1]
    assert_same(COPY.run({"t0": [[1, 2]]})[..., 0], [[1, 2]])
    pairs = np.array([(1, 2), (3, 200)], np.uint8)
    assert_same(load_from("buffer", type="uint").run({"t0": pairs})[0, 0], (3, 200, 0, 1))
    assert_close(load_from("buffer").run({"t0": pairs})[0, 0], (3 / 255, 200 / 255, 0, 1))


def test_direct3d9():
    shader = weft.Shader(
        "ps_2_0\ndcl t0.xy\ndcl_2d s0\ntexld r0, t0, s0\nmul r0, r0, c1\nmov oC0, r0"
    )
    image = noise(2, 2, 4)
    bindings = [("t0", image), ("t0", (0.75, 0.25)), ("s0", "point"), ("c1", (1, 2, 4, 8))]
    assert_same(shader.run(bindings)[1, 0], image[0, 1] * (1, 2, 4, 8))


def test_structured_buffers():
    shader, source = weft.Shader(ACCUMULATE), noise(6, 2)
    made = shader.run({"t0": source, "u0": "size=6"})
    assert_same(made.view(np.float32), 2 * source)
    assert_same(shader.run({"t0": source.ravel()}).view(np.float32), 2 * source)
    total = np.ones(6, [("a", "f4"), ("b", "f4")])
    assert shader.run({"t0": source.tobytes(), "u0": total}, groups=1) is total
    assert_same(total["b"], [*(2 * source[:4, 1] + 1), 1, 1])
    expected = 3 * source
    assert_same(shader.run({"t0": source, "u0": source}), expected)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint32, np.int64])
def test_typed_uavs(dtype):
    array = np.full((3, 5, 2), 10, dtype)
    weft.Shader(INCREMENT).run({"u0": array})
    assert_same(array, 10 + np.stack(np.meshgrid(range(5), range(3)), axis=-1))


def test_what_may_be_a_mistake_warns_at_the_callers_line():
    with pytest.warns(weft.Warning) as caught:
        COPY.run({"t1": noise(2, 3)})
    assert [each.filename for each in caught] == [__file__] * 2
    assert "t0 is not bound" in str(caught[0].message)
    assert "t1 is not used" in str(caught[1].message)
    with pytest.warns(weft.Warning, match="has no COLOR0|no input COLOUR") as caught:
        PIXEL.run(PLAIN, vs=VERTEX, vertices={"POSITION": QUAD["POSITION"], "COLOUR": noise(4, 4)})
    assert len(caught) == 2
    with pytest.raises(weft.Warning):  # as pyproject.toml has pytest do
        COPY.run()


def read_only(array):
    array.flags.writeable = False
    return array


def accumulate(t0=None, u0=None):
    bindings = {"t0": noise(4, 2) if t0 is None else t0, "u0": noise(4, 2) if u0 is None else u0}
    return lambda: weft.Shader(ACCUMULATE).run(bindings)


def copy(**options):
    return lambda: COPY.run({"t0": noise(2, 2)}, **options)


def draw(**options):
    return lambda: PIXEL.run(PLAIN, **{"vs": VERTEX, "vertices": QUAD, **options})


@pytest.mark.parametrize(
    "run, message",
    [
        (accumulate(t0=np.zeros((4, 2))), "t0: expected float32.* not dtype float64"),
        (accumulate(t0=noise(4, 2).astype(">f4")), "native byte order"),
        (accumulate(t0=noise(4, 3)), r"elements of 8 bytes, not \(4, 3\)"),
        (accumulate(t0=noise(3)), "elements of 8 bytes"),
        (accumulate(u0=[1.0, 2.0]), "u0 is written, so expected a NumPy array"),
        (accumulate(u0=noise(8, 2)[::2]), "C-contiguous"),
        (accumulate(u0=read_only(noise(4, 2))), "read-only"),
        (copy(out=weft.Texture(read_only(noise(2, 2)))), "read-only"),
        (copy(out=(image := noise(4, 4), image[2:])), "both written, but share memory"),
        (copy(out=noise(2, 3), size=(2, 3)), "a target is 3x2, but the job is 2x3"),
        (copy(out=noise(2, 2), samples=4), "expected 4 samples"),
        (copy(out=weft.Texture(noise(2, 2)), format="R16_FLOAT"), "expected R16_FLOAT"),
        (copy(size=(4,)), "size: expected 2 integers"),
        (copy(size=(4, -1)), "size: expected 1 to"),
        (copy(sise=(4, 4)), "unexpected keyword argument 'sise'"),
        (copy(groups=1), "groups= needs a compute shader"),
        (copy(state="alpha tets"), "state"),
        (copy(vertices=QUAD), "vertices= needs vs="),
        (draw(vs="vs.asm"), "vs: expected a weft.Shader"),
        (draw(vs=PIXEL, vertices=None), "vs= cannot take a ps_4_0"),
        (draw(indices=[0, 1, 4]), "indices: expected 0 to 3, not 4"),
        (draw(indices=[0, 1, -1]), "not -1"),
        (draw(indices=[0.0, 1, 2]), "indices: expected integers"),
        (draw(vertices={**QUAD, "COLOR": noise(3, 4)}), "arrays of one length"),
        (draw(vertices={**QUAD, "COLOR": np.ones((4, 4), np.uint8)}), "normalized or not"),
        (draw(vertices=noise(3, 3)), "expected a dict of arrays"),
        (lambda: COPY.run({"t0": noise(2, 2), "s0": "linear,warp"}), "binding s0=linear,warp: "),
        (lambda: COPY.run({"t0": None}), "t0: expected floats.* not NoneType"),
        (lambda: COPY.run(["t0"]), "expected a dict"),
    ],
)
def test_mistakes(run, message):
    with pytest.raises(weft.Error, match=message):
        run()
