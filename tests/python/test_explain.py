"""Traces and diffs as objects."""

import html
import json
import math
from pathlib import Path

import numpy as np
import pytest
import weft
from shaders import ACCUMULATE, PLAIN, TRANSFORM, assert_same, noise
from support import ENDLESS, SAMPLE

SWAPPED = SAMPLE.replace("t0.xyzw", "t0.xywz")


def test_a_fetch(command):
    image = noise(2, 2, 4)
    trace = weft.Shader(SAMPLE).explain({"t0": image, "s0": "linear"}, size=(4, 4), pixel=(1, 2))
    fetch = trace.steps[0].fetch
    weights = {tuple(texel.address[:2]): texel.weight for texel in fetch.texels}
    assert weights == {(0, 0): 3 / 16, (1, 0): 1 / 16, (0, 1): 9 / 16, (1, 1): 3 / 16}
    assert trace.steps[1].fetch is None and trace.error is None
    assert repr(trace) == "<weft.Trace of <source> at pixel (1, 2): 2 steps>"
    assert trace.html.lower().startswith("<!doctype html>")
    assert trace.html in html.unescape(trace._repr_html_())

    np.save("t0.npy", image)
    Path("a.asm").write_text(SAMPLE)
    printed = command("explain", "a.asm", "-bt0=t0.npy", "--size=4x4", "--pixel=1,2", "--json")
    assert trace.outputs[0].bits == json.loads(printed)["outputs"][0]["bits"]


def test_values_that_json_lacks():
    shader = weft.Shader(
        "ps_4_0\ndcl_output o0.xyzw\n"
        "div o0.xyzw, l(0.0, 1.0, -1.0, -0.0), l(0.0, 0.0, 0.0, 1.0)\nret"
    )
    trace = shader.explain(pixel=(0, 0))
    nan, up, down, zero = trace.outputs[0].values
    assert math.isnan(nan) and (up, down) == (math.inf, -math.inf) and math.copysign(1, zero) < 0
    assert trace.first_non_finite.kind == "NaN"


def test_other_stages_and_filters():
    trace = weft.Shader(ACCUMULATE).explain(
        {"t0": np.float32([1, 2, 3, 4])}, thread=1, steps=(3, 3)
    )
    assert [step.writes[0].values for step in trace.steps] == [[6, 8]]
    mesh = {"POSITION": noise(3, 3), "COLOR": [(0, 0), (0, 0), (1, 2)]}
    trace = weft.Shader(TRANSFORM).explain(PLAIN, vertex=2, vertices=mesh)
    assert trace.outputs[1].values == [1, 2, 0, 1]
    with pytest.raises(weft.Error, match="no vertex 3 among 3"):
        weft.Shader(TRANSFORM).explain(PLAIN, vertex=3, vertices=mesh, indices=[0, 1, 2] * 2)
    with pytest.raises(weft.Error, match="just one of pixel"):
        weft.Shader(TRANSFORM).explain()
    with pytest.raises(weft.Error, match="with vertex="):
        weft.Shader(TRANSFORM).explain(PLAIN, pixel=(0, 0))


def test_an_endless_loop_still_has_a_trace():
    weft.configure(step_budget=100)
    try:
        with pytest.warns(weft.Warning, match=r":5:1: .*configure\(step_budget=N\)"):
            trace = weft.Shader(ENDLESS).explain(pixel=(0, 0), size=(1, 1))
        assert trace.steps and "budget" in trace.error
    finally:
        weft.configure(step_budget=0)


def test_diff(command):
    Path("a.asm").write_text(SAMPLE)
    Path("b.asm").write_text(SWAPPED)
    printed = json.loads(command("diff", "a.asm", "b.asm", "--seed=5", "--json", status=1))
    a = weft.Shader.load("a.asm")
    Path("a.asm").write_text(SWAPPED)  # It compares what was loaded.
    found = weft.diff(a, weft.Shader.load("a.asm"), seed=5, heat_map=True)
    assert not found.equal and found.first.what == "SV_Target0.z" and found.first.seed == 5
    assert (found.differing, found.first.values) == (
        printed["differing"],
        printed["first"]["values"],
    )
    assert found.heat_map.shape == (64, 64) and "SV_Target0.z" in repr(found)
    with pytest.raises(TypeError, match="equal"):
        bool(found)


def test_diff_settings():
    a, b = weft.Shader(SAMPLE), weft.Shader(SWAPPED)
    assert weft.diff(a, a, rounds=2, size=(4, 4)).invocations == 32
    assert weft.diff(a, b, {"t0": np.ones((2, 2, 4))}, rounds=2).equal
    assert weft.diff(a, b, {"t0": noise(2, 2, 4)}, rounds=2, tolerance=1).equal
    assert weft.diff(a, b, rounds=2, ignore="SV_Target0.zw").equal
    total = noise(4, 2)
    assert weft.diff(*[weft.Shader(ACCUMULATE)] * 2, {"u0": total}, rounds=2).equal
    assert_same(total, noise(4, 2))
