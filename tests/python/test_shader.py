"""Loading shaders, their reflection and constants, and calling them as functions."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import weft
from hypothesis import given
from hypothesis import strategies as st
from shaders import ACCUMULATE, COLOR, PLAIN, TRANSFORM, assert_close, assert_same, noise
from support import SAMPLE

VERTEX = weft.Shader(TRANSFORM)
ANY_VERTEX = {"POSITION": (0, 0, 0), "COLOR": (1, 1, 1, 1)}


def test_every_form_of_source(command):
    Path("a.asm").write_text(SAMPLE)
    command("asm", "a.asm", "-o", "a.cso")
    image, bytecode = noise(2, 2, 4), Path("a.cso").read_bytes()
    Path("archive.bin").write_bytes(bytes(100) + bytecode + bytes(100))
    shaders = [
        weft.Shader(SAMPLE.encode("utf-16")),
        weft.Shader(bytecode),
        weft.Shader(SAMPLE.replace("t0.xyzw", "t0.ORDER"), defines={"ORDER": "xyzw"}),
        *(weft.Shader.load(path) for path in ("a.asm", Path("a.cso"), "archive.bin#0")),
    ]
    for path in Path().iterdir():
        path.unlink()
    for shader in shaders + pickle.loads(pickle.dumps(shaders)):
        assert_same(shader.run({"t0": image}), image)


def test_reflection():
    assert (VERTEX.profile, VERTEX.stage, VERTEX.group_size) == ("vs_4_0", "vertex", None)
    assert [(each.name, each.register, each.components) for each in VERTEX.inputs] == [
        ("POSITION0", "v0", "xyz"),
        ("COLOR0", "v1", "xyzw"),
    ]
    assert [each.type for each in VERTEX.outputs] == ["float", "float", "uint"]
    shapes = {each.name: each.shape for each in VERTEX.constants}
    assert shapes == {"Transform": (3, 4), "Tint": (4,), "Taps": (3, 2), "Count": ()}
    compute = weft.Shader(ACCUMULATE)
    assert compute.group_size == (4, 1, 1)
    found = {(each.register, each.kind, each.dimension, each.stride) for each in compute.resources}
    assert found == {("t0", "texture", "buffer", 8), ("u0", "uav", "buffer", 8)}


def test_an_error_has_its_place():
    Path("bad.asm").write_text("ps_4_0\n  frobnicate r0\n")
    with pytest.raises(weft.Error, match=r"^bad.asm:2:3: .*\n +frobnicate r0\n +\^$") as caught:
        weft.Shader.load("bad.asm")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.path, error.line, error.column, error.status) == ("bad.asm", 2, 3, "syntax")
    assert "frobnicate" in error.message and "bad.asm" not in error.message
    assert str(error) == str(caught.value)
    with pytest.raises(weft.Error, match="at byte") as caught:
        weft.Shader(b"DXBC" + bytes(40))
    assert caught.value.offset is not None and caught.value.line is None
    with pytest.raises(TypeError, match="Shader.load"):
        weft.Shader("bad.asm")


@given(st.binary(max_size=40), st.integers(0, len(SAMPLE)))
def test_damaged_text_loads_or_raises(inserted, at):
    try:
        shader = weft.Shader(SAMPLE[:at].encode() + inserted + SAMPLE[at:].encode())
    except (weft.Error, weft.Warning) as error:
        assert str(error).startswith("<source>")
    else:
        assert shader.stage == "pixel"


@pytest.mark.parametrize("layout", [np.asarray, np.asfortranarray, np.float64, np.ravel, list])
def test_a_matrix_is_indexed_as_in_hlsl(layout):
    matrix, positions = noise(3, 4), noise(5, 2, 3, seed=1)
    outputs = VERTEX.invoke(
        {**ANY_VERTEX, "POSITION": positions}, {**PLAIN, "Transform": layout(matrix)}
    )
    assert_close(outputs["SV_Position"][..., :3], positions @ matrix[:, :3].T + matrix[:, 3])


def test_constants():
    def results(bindings):
        outputs = VERTEX.invoke(ANY_VERTEX, [("cb0", np.zeros(31)), *bindings.items()])
        return [*outputs["color"].tolist(), outputs["COUNT0"].item()]

    assert results({"Taps": [(1, 2), (3, 4)], "Count": 2**32 - 1}) == [3, 4, 3, 4, 2**32 - 1]
    assert results({"Taps[1]": (5, 6), "vs:Count": np.int64(7)}) == [5, 6, 5, 6, 7]
    assert results({"cb0[4]": (1, 2, 3, 4), "cb0[7]": np.uint32([0, 0, 9])}) == [1, 2, 3, 4, 9]
    assert results({"cb0[7]": np.array([0, 0, 9], ">u4")})[-1] == 9
    block = np.zeros((), [("before", "f4", 16), ("tint", "f4", 14), ("count", "u4")])
    block["tint"][:4], block["count"] = 0.5, 3
    assert results({"Globals": block}) == results({"cb0": block.tobytes()}) == [0.5] * 4 + [3]


@pytest.mark.parametrize(
    "bindings, message",
    [
        ({"Transform": noise(4, 3)}, r"expected shape \(3, 4\) for float3x4, not \(4, 3\)"),
        ({"Taps": noise(2, 3)}, r"expected shape \(3, 2\)"),
        ({"Tint": (1, 2, 3)}, "takes 4 values, not 3"),
        ({"Tint": ()}, "at least one value"),
        ({"Tint": bytes(16)}, "not bytes"),
        ({"Count": 0.5}, "not a whole number"),
        ({"Count": -1}, "out of range"),
        ({"cb0": noise(4, 3)}, r"expected shape \(..., 4\) for registers"),
    ],
)
def test_wrong_constants(bindings, message):
    with pytest.raises(weft.Error, match=message):
        VERTEX.invoke(ANY_VERTEX, bindings)


def test_inputs_broadcast_or_come_from_bindings():
    colors = noise(5, 3)
    outputs = VERTEX.invoke({"position": noise(2, 1, 3), "COLOR0": colors}, PLAIN)
    assert_same(outputs["COLOR"][1], np.c_[colors, np.ones(5)])
    assert (outputs["COUNT"].shape, outputs["COUNT"].dtype) == ((2, 5), np.uint32)
    outputs = VERTEX.invoke({"v0": noise(2, 3)}, {**PLAIN, "COLOR": (1, 2, 3, 4)})
    assert_same(outputs["COLOR"], [(1, 2, 3, 4)] * 2)
    assert VERTEX.invoke({**ANY_VERTEX, "POSITION": noise(0, 3)}, PLAIN)["COLOR"].shape == (0, 4)
    with pytest.warns(weft.Warning, match="COLOR0 is not given"):
        VERTEX.invoke({"POSITION": (0, 0, 0)}, PLAIN)


def test_discarding():
    shader = weft.Shader(COLOR.replace("mov o0", "discard_z v1.w\nmov o0"))
    outputs = shader.invoke({"COLOR": [(1, 2, 3, 4), (1, 2, 3, 0)]})
    assert_same(outputs["SV_Target"], [(1, 2, 3, 4), (0, 0, 0, 0)])
    assert_same(outputs["discarded"], (False, True))


def test_wrong_inputs():
    with pytest.raises(ValueError, match="no input NORMAL; it has POSITION0, COLOR0"):
        VERTEX.invoke({"NORMAL": (0, 0, 1)})
    with pytest.raises(ValueError, match=r"POSITION: expected shape \(..., 1 to 3\), not \(3, 5\)"):
        VERTEX.invoke({"POSITION": noise(3, 5)})
    with pytest.raises(weft.Error, match="a compute shader needs run"):
        weft.Shader(ACCUMULATE).invoke({})


def test_hlsl(compiler, command):
    Path("include").mkdir()
    Path("include/scale.hlsli").write_text("float4 Scale(float4 v) { return SCALE * v; }\n")
    source = """#include "scale.hlsli"
        Texture2D Map; SamplerState Linear; row_major float2x4 A; column_major float2x4 B;
        float4 Shade(float2 uv : TEXCOORD0, float2 w : TEXCOORD1) : SV_Target {
            return Scale(Map.Sample(Linear, uv)) + mul(w, A) + mul(w, B);
        }"""
    Path("a.hlsl").write_text(source)
    options = dict(defines={"SCALE": 2}, include_dirs="include")
    image, a, b = noise(4, 4, 4), noise(2, 4, seed=1), noise(2, 4, seed=2)
    np.save("map.npy", image)
    matrices = [f"-b{name}={','.join(map(str, m.ravel()))}" for name, m in (("A", a), ("B", b))]
    command("run", "a.hlsl#Shade", "-DSCALE=2", "-Iinclude", "-bMap=map.npy", *matrices, "-oo.npy")
    bindings = {"Map": image, "A": a, "B": b}
    for shader in (
        weft.Shader(source, entry="Shade", **options),
        pickle.loads(pickle.dumps(weft.Shader.load("a.hlsl#Shade", **options))),
    ):
        assert shader.run(bindings, size=(4, 4)).tobytes() == np.load("o.npy").tobytes()
        outputs = shader.invoke({"TEXCOORD0": (0.125, 0.375), "TEXCOORD1": (1, 2)}, bindings)
        assert_close(outputs["SV_Target"], 2 * image[1, 0] + (1, 2) @ (a + b), 1e-5)


def test_an_hlsl_error_has_its_place(compiler):
    Path("bad.hlsl").write_text("float4 main() : SV_Target {\n    return nothing;\n}\n")
    with pytest.raises(weft.Error, match="nothing") as caught:
        weft.Shader.load("bad.hlsl")
    assert (caught.value.path, caught.value.line) == ("bad.hlsl", 2)
