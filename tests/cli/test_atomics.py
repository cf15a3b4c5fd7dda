"""Typed UAVs that a shader uses atomics on."""
from support import Case

COUNT = """cs_5_0
dcl_uav_typed_texture2d (uint,uint,uint,uint) u0
dcl_uav_typed_buffer (sint,sint,sint,sint) u1
dcl_uav_typed_buffer (uint,uint,uint,uint) u2
dcl_temps 1
dcl_thread_group 4, 1, 1
atomic_iadd u0, l(0, 0, 0, 0), l(5)
imm_atomic_iadd r0.x, u1, l(0), l(-3)
store_uav_typed u2.xyzw, l(0, 0, 0, 0), l(1, 2, 3, 4)
ret
"""


class Atomics(Case):
    def count(self, *more):
        return self.weft("run", self.write("a.asm", COUNT), "--groups", "1,1,1", "--size", "1x1",
                         "--probe", "0,0", *more)

    def test_the_default_format_is_one_that_they_work_on(self):
        done = self.count()
        self.assertEqual([line.split(" = ")[1] for line in done.out.splitlines()],
                         ["20 0 0 1", "-12 0 0 1", "1 2 3 4"])
        self.assertEqual(done.err, "")

    def test_another_size_of_texel_is_a_warning(self):
        done = self.count("-b", "u0=size=1x1,format=R32G32_UINT")
        self.assertIn("u0 is bound as R32G32_UINT, so its atomics do nothing", done.err)
