"""Listings and helpers that several tests share, beside the program's in ../cli/support.py."""

import numpy as np

# u0[i] = 2 * t0[i] + u0[i], for elements of two floats.
ACCUMULATE = """cs_5_0
dcl_resource_structured t0, 8
dcl_uav_structured u0, 8
dcl_input vThreadID.x
dcl_temps 2
dcl_thread_group 4, 1, 1
ld_structured r0.xy, vThreadID.x, l(0), t0.xyxx
ld_structured r1.xy, vThreadID.x, l(0), u0.xyxx
mad r0.xy, r0.xyxx, l(2.0, 2.0, 0, 0), r1.xyxx
store_structured u0.xy, vThreadID.x, l(0), r0.xyxx
ret
"""

# The position is mul(Transform, float4(POSITION, 1)), the colour COLOR * Tint + Taps[1].xyxy.
TRANSFORM = """//
// Buffer Definitions:
//
// cbuffer Globals
// {
//
//   float3x4 Transform;                // Offset:    0 Size:    60
//   float4 Tint;                       // Offset:   64 Size:    16
//   float2 Taps[3];                    // Offset:   80 Size:    40
//   uint Count;                        // Offset:  120 Size:     4
//
// }
//
// Resource Bindings:
//
// Name                                 Type  Format         Dim      HLSL Bind  Count
// ------------------------------ ---------- ------- ----------- -------------- ------
// Globals                           cbuffer      NA          NA            cb0      1
//
// Input signature:
//
// Name                 Index   Mask Register SysValue  Format   Used
// -------------------- ----- ------ -------- -------- ------- ------
// POSITION                 0   xyz         0     NONE   float   xyz
// COLOR                    0   xyzw        1     NONE   float   xyzw
//
// Output signature:
//
// Name                 Index   Mask Register SysValue  Format   Used
// -------------------- ----- ------ -------- -------- ------- ------
// SV_Position              0   xyzw        0      POS   float   xyzw
// COLOR                    0   xyzw        1     NONE   float   xyzw
// COUNT                    0   x           2     NONE    uint   x
//
vs_4_0
dcl_constantbuffer cb0[8], immediateIndexed
dcl_input v0.xyz
dcl_input v1.xyzw
dcl_output_siv o0.xyzw, position
dcl_output o1.xyzw
dcl_output o2.x
dcl_temps 1
mad r0.xyz, cb0[0].xyzx, v0.xxxx, cb0[3].xyzx
mad r0.xyz, cb0[1].xyzx, v0.yyyy, r0.xyzx
mad o0.xyz, cb0[2].xyzx, v0.zzzz, r0.xyzx
mov o0.w, l(1.0)
mad o1.xyzw, v1.xyzw, cb0[4].xyzw, cb0[6].xyxy
mov o2.x, cb0[7].z
ret
"""

# Its constants, such that the vertices pass through.
PLAIN = {"Transform": np.eye(3, 4), "Tint": (1, 1, 1, 1), "Taps": np.zeros((3, 2)), "Count": 0}

COLOR = """//
// Input signature:
//
// Name                 Index   Mask Register SysValue  Format   Used
// -------------------- ----- ------ -------- -------- ------- ------
// SV_Position              0   xyzw        0      POS   float
// COLOR                    0   xyzw        1     NONE   float   xyzw
//
ps_4_0
dcl_input_ps linear v1.xyzw
dcl_output o0.xyzw
mov o0.xyzw, v1.xyzw
ret
"""


def noise(*shape, seed=0):
    return np.random.default_rng(seed).random(shape, np.float32)


def assert_same(actual, expected):
    """In shape and in value. NaN is never the same."""
    assert np.shape(actual) == np.shape(expected)
    assert (np.asarray(actual) == np.asarray(expected)).all(), f"{actual} is not {expected}"


def assert_close(actual, expected, tolerance=1e-6):
    assert np.shape(actual) == np.shape(expected)
    assert np.abs(np.asarray(actual) - expected).max() <= tolerance
