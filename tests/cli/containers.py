"""Makes a small file of each kind of container. The fuzzer's seeds come from here too."""
import lzma
import struct

END = 0xFFFFFFFF


def words(*values):
    return struct.pack(f"<{len(values)}I", *values)


def floats(*values):
    return struct.pack(f"<{len(values)}f", *values)


def sized(data):
    return words(len(data)) + data + bytes(-len(data) % 4)


def short(text):
    return bytes([len(text)]) + text.encode()


def comment(tag, data):
    return words(0xFFFE | (1 + len(data) // 4) << 16) + tag + data


class Pool(bytearray):
    def add(self, data):
        self += data
        return len(self) - len(data)


def ctab(name, register):
    """A constant table of one float4."""
    return comment(b"CTAB", words(28, 0, 0, 1, 28, 0, 0) + words(64, 2 | register << 16, 1, 48, 0)
                   + struct.pack("<6HI", 1, 3, 1, 4, 1, 0, 0) + name.ljust(8, b"\0"))


def flat_tokens(red):
    """ps_2_0: def c0, red, 0, 0, 1; mov oC0, c0."""
    return (words(0xFFFF0200, 0x05000051, 0xA00F0000) + floats(red, 0, 0, 1)
            + words(0x02000001, 0x800F0800, 0xA0E40000, 0xFFFF))


def preshaded_tokens():
    """ps_2_0: mov oC0, c0, where the preshader makes c0 = 3 * Tint + (1, 2, 3, 4)."""
    literals = words(8) + struct.pack("<8d", 3, 0, 0, 0, 1, 2, 3, 4)
    code = words(2, 0xA0500004, 2, 0, 1, 0, 0, 2, 4, 0, 7, 0,
                 0x20400004, 2, 0, 7, 0, 0, 1, 4, 0, 4, 0)
    preshader = (words(0x46580200) + ctab(b"Tint", 1) + comment(b"CLIT", literals)
                 + comment(b"FXLC", code) + words(0xFFFF))
    return (words(0xFFFF0200) + comment(b"PRES", preshader)
            + words(0x02000001, 0x800F0800, 0xA0E40000, 0xFFFF))


def sampling_tokens():
    """ps_2_0: dcl t0; dcl_2d s0, which is named Map; texld r0, t0, s0; mov oC0, r0."""
    table = comment(b"CTAB", words(28, 0, 0, 1, 28, 0, 0) + words(64, 3, 1, 48, 0)
                    + struct.pack("<6HI", 4, 12, 1, 1, 1, 0, 0) + b"Map\0")
    return words(0xFFFF0200) + table + words(
        0x0200001F, 1 << 31, 0xB00F0000, 0x0200001F, 0x90000000, 0xA00F0800, 0x03000042,
        0x800F0000, 0xB0E40000, 0xA0E40800, 0x02000001, 0x800F0800, 0x80E40000, 0xFFFF)


def fx2_with_states(of_sampler, of_pass):
    """One pass of sampling_tokens. A state is given by the number of what it sets."""
    def states(numbers):
        return words(len(numbers)) + b"".join(words(number, 0, 0, 0) for number in numbers)
    pool = Pool(bytes(4))
    sampler = words(pool.add(words(12, 4, pool.add(sized(b"Map\0")), 0, 0)),
                    pool.add(states(of_sampler)), 0, 0)
    return (words(0xFEFF0901) + sized(pool) + words(1, 1, 0, 0) + sampler + words(0, 0, 1, 0, 0)
            + states(of_pass) + words(0, 1, 0, 0, END, 0, 0) + sized(sampling_tokens()))


def fx2():
    """Tint = (1, 10, 100, 1000). Draw/First has the preshader; Draw/Second uses Shaders[1]."""
    pool = Pool(bytes(4))

    def name(text):
        return pool.add(sized(text + b"\0"))
    tint = words(pool.add(words(3, 1, name(b"Tint"), 0, 0, 4, 1)),
                 pool.add(floats(1, 10, 100, 1000)), 0, 0)
    array = words(pool.add(words(15, 4, name(b"Shaders"), 0, 2)), pool.add(words(1, 2)), 0, 0)
    technique = words(name(b"Draw"), 0, 2)
    for text in b"First", b"Second":
        technique += words(name(text), 0, 1, 0x93, 0, 0, 0)
    data = (words(2, 2, 1) + sized(flat_tokens(1)) + words(2) + sized(flat_tokens(2))
            + words(0, 1, END, 0, 1) + sized(b"Shaders[1]\0")
            + words(0, 0, END, 0, 0) + sized(preshaded_tokens()))
    return words(0xFEFF0901) + sized(pool) + words(2, 1, 0, 3) + tint + array + technique + data


def fx4(code, version=0xFEFF2001, state=7):
    """The variable Shared; Draw/Inline has a copy of it, and Draw/ByName refers to it."""
    pool = Pool(bytes(4))

    def name(text):
        return pool.add(text.ljust(8, b"\0"))
    is_5 = version == 0xFEFF2001
    body = words(name(b"Shared"), pool.add(words(0, 2, 0, 0, 0, 0, 5)), 0, END,
                 pool.add(sized(code)), 0)
    shared = words(0, 16, 0, 1, END) + bytes(24) + bytes(16)  # a buffer of one, and an object
    body += (words(0, 1, 0) if is_5 else shared) + words(name(b"Draw"), 2, 0)
    body += words(name(b"Inline"), 1, 0, 7, 0, 7, pool.add(words(pool.add(sized(code)), 0)))
    body += words(name(b"ByName"), 1, 0, state, 0, 2, name(b"Shared"))
    effect = (words(version, 0, 0, 1, *[not is_5] * 3, 1, len(pool)) + bytes(40)
              + words(1, 0, 0, 0, 0) * is_5 + pool + body)
    if is_5:
        return effect
    return b"DXBC" + bytes(16) + words(1, 44 + len(effect), 1, 36) + b"FX10" + sized(effect)


def mgfx(code, samplers=b"\0", states=bytes(3)):
    """Draw/P0, with a float4x2 Rows at byte 16 of cb0, whose columns are 1 to 4 and 5 to 8."""
    buffers = words(1) + short("") + struct.pack("<HIIH", 48, 1, 0, 16)
    shaders = words(1) + b"\0" + words(len(code)) + code + samplers + b"\1\0\0"
    parameters = (words(1) + b"\2\3" + short("Rows") + short("") + words(0) + b"\4\2" + words(0, 0)
                  + floats(*range(1, 9)))
    techniques = words(1) + short("Draw") + words(0, 1) + short("P0") + words(0, END, 0) + states
    return b"MGFX\x0a\1" + words(0) + buffers + shaders + parameters + techniques + b"MGFX"


def lz4(data):
    """Literals alone."""
    extra = len(data) - 15
    return b"\xf0" + b"\xff" * (extra // 255) + bytes([extra % 255]) + data


def lzx(data):
    """One block that is stored, in XNA's frames."""
    bits = 3 << 28 | len(data) << 4
    head, packed = struct.pack("<2H3I", bits >> 16, bits & 0xFFFF, 1, 1, 1), b""
    for at in range(0, len(data), 32768):
        frame = data[at:at + 32768]
        if len(frame) < 32768:
            packed += struct.pack(">BH", 255, len(frame))
        packed += struct.pack(">H", len(head + frame)) + head + frame
        head = b""
    return packed + bytes(5)


def xnb(kind, asset, pack=None):
    content = (b"\1" + short(f"Microsoft.Xna.Framework.Content.{kind}Reader, Version=4.0")
               + words(0) + b"\0\1" + asset)
    if pack:
        content = words(len(content)) + pack(content)
    flags = {None: 0, lz4: 0x40, lzx: 0x80}[pack]
    return b"XNBw\5" + bytes([flags]) + words(10 + len(content)) + content


def xna_effect(pack=None):
    return xnb("Effect", sized(words(0xBCF00BCF, 8) + fx2()), pack)


def vcs(claimed_size=None):
    """Static 0 is stored, 4 is compressed, and 7 is the same as 4. Red is static + dynamic."""
    def block(static):
        return b"".join(words(n) + sized(flat_tokens(static + n)) for n in range(2))
    alone = lzma.compress(block(4), lzma.FORMAT_ALONE, preset=0)
    packed = b"LZMA" + words(claimed_size or len(block(4)), len(alone) - 13) + alone[:5]
    packed += alone[13:]
    first = words(2 << 30 | len(block(0))) + block(0) + words(END)
    second = words(1 << 30 | len(packed)) + packed + words(END)
    table = words(0, 64, 4, 64 + len(first), END, 64 + len(first + second))
    return words(6, 16, 2, 0, 0, 3, 0) + table + words(1, 7, 4) + first + second


def bgfx(code):
    """u_tint is at byte 32 of cb0."""
    uniform = short("u_tint") + struct.pack("<2B4H", 0x12, 0, 32, 1, 0, 0)
    return b"FSH\x0b" + words(0, 0) + b"\1\0" + uniform + words(len(code)) + code + bytes(4)


def c_array(name, data, kind="unsigned char"):
    values = struct.unpack(f"<{len(data) // 4}I", data) if kind == "DWORD" else data
    return f"static const {kind} {name}[] = {{\n{', '.join(map(hex, values))},\n}};\n"


def unity_subprograms(code):
    letters = "".join(chr(97 + (byte >> 4)) + chr(97 + (byte & 15)) for byte in code)
    return f'''Shader "Flat" {{
SubShader {{ Tags {{ "Queue" = "Geometry" }}
 Pass {{
  Name "FORWARD"
Program "fp" {{
SubProgram "opengl " {{
"!!ARBfp1.0
END"
}}
SubProgram "d3d9 " {{
Keywords {{ "FOG" "SHADOWS" }}
Matrix 2 [_Rows]
"ps_2_0
mov oC0, c3
"
}}
SubProgram "d3d11 " {{
ConstBuffer "Other" 16
Vector 32 [_Other]
ConstBuffer "$Globals" 48
Vector 32 [_Tint]
BindCB "$Globals" 0
BindCB "Other" 1
"ps_4_0
root12:aaabaaaa
{letters}"
}}
}}
 }}
}}
}}
'''


TINT = "ps_4_0\ndcl_constantbuffer cb0[3], immediateIndexed\ndcl_output o0.xyzw\n" \
       "mov o0.xyzw, cb0[2].xyzw\nret\n"

UNITY_DISASSEMBLY = f'''Shader "Flat" {{
 Pass {{
Keywords: <none>
-- Fragment shader for "d3d11":
Constant Buffer "$Globals" (48 bytes) on slot 0 {{
  Vector4 _Tint[2] at 16
}}

Shader Disassembly:
{TINT}
//////////////////////////////////////////////////////
Global Keywords: FOG
Local Keywords: CUT
-- Hardware tier variant: Tier 1
-- Fragment shader for "d3d11":
Constant Buffer "$Globals" (64 bytes) on slot 0 {{
  Matrix4x4 _Rows at 0
}}

Shader Disassembly:
{TINT} }}
}}
'''


def effect_listing(preshader, shader="mov oC0, c0"):
    """The preshader's inputs are A in c0 and B in c1 and c2."""
    return f'''technique Draw
{{
    pass P0
    {{
        vertexshader = asm {{
            vs_2_0
            dcl_position v0
            mov oPos, v0
        }};
        pixelshader =
            asm {{
            // Parameters:
            //
            //   float4 A;
            //   float4 B[2];
            //
            // Registers:
            //
            //   Name         Reg   Size
            //   ------------ ----- ----
            //   A            c0       1
            //   B            c1       2
            //
                preshader
                {preshader}
                ps_3_0
                {shader}
            }};
    }}
}}
'''


def samples(code):
    """One of each, given the bytecode of TINT."""
    binary = [fx2(), fx2_with_states([0xA5], [0x93, 1]), fx4(code), fx4(code, 0xFEFF1001),
              mgfx(code), vcs(), bgfx(code), *(xna_effect(pack) for pack in (None, lz4, lzx))]
    text = [c_array("a", code) + c_array("b", fx2(), "DWORD"), unity_subprograms(code),
            UNITY_DISASSEMBLY, effect_listing("mul c0, c1[c0.x], (2)")]
    return binary, [each.encode() for each in text]
