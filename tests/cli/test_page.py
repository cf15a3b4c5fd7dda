"""The page that `weft explain --html` writes, in a real browser."""
import unittest

from browser import DESKTOP, Browser, find_chromium
from support import DXIL, ENDLESS, SAMPLE, Case, dds, floats

STEPS = """ps_4_0
dcl_sampler s0, mode_default
dcl_resource_texture2d (float,float,float,float) t0
dcl_output o0.xyzw
dcl_temps 2
mov r0.xy, l(0.4375, 0.5, 0, 0)
sample_l r1.xyzw, r0.xyxx, t0.xyzw, s0, l(0.25)
add r0.x, r0.x, l(1.0)
ld r1.y, l(9, 0, 0, 0), t0.xxxx
mov o0.xyzw, r1.xyzw
ret
"""

LARGE = "\n".join([
    *["// A header's line"] * 300, "ps_4_1", "dcl_sampler s0, mode_default",
    "dcl_resource_texture2d (float,float,float,float) t0",
    *(f"dcl_input_ps linear v{n}.xyzw" for n in range(32)),
    *(f"dcl_output o{n}.xyzw" for n in range(8)), "dcl_temps 1", *["add r0, r0, v31"] * 81,
    "sample r0, v0, t0, s0", *(f"mov o{n}, r0" for n in range(8)), "ret\n"])

PHONE = 390, 750

# Whether the middle of a node is in the window, and neither clipped nor covered.
IS_SEEN = """{
  const { x, y, width, height } = node.getBoundingClientRect();
  return node.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""

CENTRE = "[node.cx.baseVal.value, node.cy.baseVal.value]"

HOSTILE = "</script><img/src=x/onerror=window.hacked=1><!--{{script}}"


@unittest.skipUnless(find_chromium(), "Chromium is not on PATH")
class Page(Case):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser(find_chromium())
        cls.addClassCleanup(cls.browser.close)

    def show(self, shader, *arguments, name="shader.asm", status=0):
        self.write("t.dds", dds(4, 4, floats(*[n / 32 for n in range(21)]), mips=3))
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        self.weft("explain", self.write(name, shader), "--pixel", "1,2", "--html", "page.html",
                  *arguments, status=status)
        self.browser.open(self.folder / "page.html")
        return self.browser

    def tearDown(self):
        """No page may fail, break its own policy, or ask for anything outside itself."""
        self.assertEqual(self.browser.heard("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.heard("Log.entryAdded"), [])
        urls = [sent["request"]["url"] for sent in self.browser.heard("Network.requestWillBeSent")]
        self.assertEqual([url for url in urls if not url.startswith("data:image/png;")],
                         [(self.folder / "page.html").as_uri()])

    def test_keys_step_through_the_listing(self):
        page = self.show(STEPS, "-b", "t0=t.dds")
        self.assertEqual(page.each(".current .number"), ["7"])
        for key, line in [("ArrowDown", 8), ("ArrowRight", 9), ("ArrowRight", 9), ("ArrowLeft", 7),
                          ("ArrowUp", 6), ("ArrowUp", 6), ("End", 11), ("Home", 6), ("j", 7)]:
            page.press(key)
            self.assertEqual(page.each(".current .number"), [str(line)], key)
            self.assertEqual(page.each("#position"), [f"Step {line - 5} of 6 · line {line}"])
        page.evaluate("document.querySelectorAll('.line')[7].click()")
        self.assertEqual(page.each(".current .value"), ["r0.x = 1.4375 "])
        self.assertEqual(page.each("#picture .marker", CENTRE), [[1.5, 2.5]])

    def test_a_step_of_dxil_shows_its_line_of_hlsl(self):
        page = self.show((DXIL / "tint_debug.dxil").read_bytes(), name="tint.dxil")
        self.assertEqual(len(page.each("#source")), 1)
        self.assertRegex(page.each("#source")[0], r"^tint\.hlsl:\d+ float4 texel = Albedo\.Sample")

    def test_footprints_are_drawn_with_their_weights(self):
        page = self.show(STEPS, "-b", "t0=t.dds", "-b", "s0=linear")
        self.assertEqual(page.each(".panel b"), ["Mip 0", "Mip 1"])
        # On mip 0, which has 3/4 of the weight, (1.75, 2) is 1/4 of the way from texel 1 to 2.
        first = ".panel:first-child > svg"
        self.assertEqual(page.each(f"{first} .weight"), ["28.1%", "9.4%", "28.1%", "9.4%"])
        self.assertEqual(page.each(f"{first} .axis"), list("01230123"))
        corner = "[node.x.baseVal.value, node.y.baseVal.value]"
        self.assertEqual(page.each(f"{first} .texel", corner), [[1, 1], [2, 1], [1, 2], [2, 2]])
        self.assertEqual(page.each(f"{first} .probe", CENTRE), [[1.75, 2]])
        self.assertEqual(page.each(f"{first} .texel", "node.getAttribute('fill')"),
                         [f"#{round(255 * n / 32):02x}0000" for n in (5, 6, 9, 10)])
        page.press("ArrowRight")
        self.assertEqual(page.each("#detail .note b")[0], "Special rule")
        self.assertIn("out of bounds", page.each("#detail tbody tr")[0])

    def test_names_comments_and_paths_stay_text(self):
        header = ("// Resource Bindings:\n//\n// Name Type Format Dim HLSL Bind Count\n"
                  "// ---- ---- ------ --- --------- -----\n"
                  f"// {HOSTILE} texture float4 2d t0 1\n//\n")
        path = "</script><img src=x onerror=window.hacked=1>.asm"
        page = self.show(header + SAMPLE.replace("ret", f"ret // {HOSTILE}"), "-b", "t0=t.dds",
                         name=path)
        self.assertEqual(page.each("#title"), [path])
        self.assertIn(f"ret // {HOSTILE}", page.each(".text"))
        self.assertIn(HOSTILE, page.each("dd")[0])
        self.assertEqual(page.each("img"), [])
        self.assertEqual(len(page.each("script")), 2)
        self.assertIsNone(page.evaluate("window.hacked"))

    def test_the_policy_refuses_markup(self):
        page = self.show(SAMPLE, "-b", "t0=t.dds")
        self.tearDown()
        with self.assertRaisesRegex(RuntimeError, "TrustedHTML"):
            page.evaluate("document.body.innerHTML = '<b>'")
        page.open(self.folder / "page.html")

    def test_it_opens_at_the_first_fetch_and_else_at_the_first_nan(self):
        page = self.show(STEPS.replace("mov r0.xy, l(", "mov r0.zw, r0\nsqrt r0.xy, l(-"))
        self.assertEqual(page.each(".current .number"), ["8"])
        self.assertEqual(page.each("#alerts b"), ["First NaN"])
        page.press("n")
        self.assertEqual(page.each(".current .number"), ["7"])
        page = self.show("ps_4_0\ndcl_output o0.xy\nmov o0.x, l(1)\nsqrt o0.y, l(-1.0)\nret\n")
        self.assertEqual(page.each(".current .number"), ["4"])

    def test_a_large_shader_fits_a_desktop_and_a_phone(self):
        self.addCleanup(self.browser.resize, *DESKTOP)
        for size in DESKTOP, PHONE:
            self.browser.resize(*size)
            page = self.show(LARGE, "-b", "t0=t.dds")
            self.assertEqual(page.each("details", "[node.open, node.children.length - 1]"),
                             [[False, 300]])
            self.assertEqual(page.each(".current .number"), ["426"])
            self.assertEqual(page.evaluate("[scrollY, document.documentElement.scrollWidth]"),
                             [0, size[0]])
            self.assertEqual(page.each("#detail h2, .panel", IS_SEEN), [True, True])
            for selector, count in ("#outputs code", 8), (".current .number", 1):
                if size == PHONE:
                    pane = "#summary" if count > 1 else "#listing"
                    page.each(pane, "scrollBy(0, node.getBoundingClientRect().top - 200)")
                self.assertEqual(page.each(selector, IS_SEEN), [True] * count, size)

    def test_the_samples_of_a_texel_are_drawn(self):
        self.write("ms.dds", dds(1, 1, floats(0, 0.2, 0.4, 1), slices=4))
        page = self.show("ps_4_1\ndcl_resource_texture2dms(4) (float,float,float,float) t0\n"
                         "dcl_output o0.xyzw\nld2dms o0.xyzw, l(0, 0, 0, 0), t0.xyzw, l(2)\nret\n",
                         "-b", "t0=ms.dds,samples=4", "--size", "4x4")
        self.assertEqual(page.each(".sample", "node.getAttribute('fill')"),
                         ["#000000", "#330000", "#660000", "#ff0000"])
        self.assertEqual(page.each(".sample.read", CENTRE), [[-6, 2]])

    def test_a_long_trace_of_a_large_picture_makes_a_small_page(self):
        page = self.show(ENDLESS, "--size", "2048x2048", "--step-budget", "1M", status=2)
        self.assertLess(len(self.read("page.html")), 3 << 20)
        self.assertEqual(page.each("#alerts b"), ["Stopped", "Shortened"])
