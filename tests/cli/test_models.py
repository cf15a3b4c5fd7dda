"""OBJ and glTF. The expected values follow from the two formats' specifications."""
import base64
import json
import math
import struct

from meshes import MeshCase, vertex_shader
from support import floats, saved_forms, words

ALL = "POSITION", "NORMAL", "TEXCOORD0", "TANGENT", "BINORMAL"

# It faces +z, with u along +x and the top of the image toward +y.
TRIANGLE = "v 0 0 0\nv 2 0 0\nv 0 3 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"
CORNERS = [[*position, 1, 0, 0, 1, 1, *uv, 0, 1, 1, 0, 0, 1, 0, -1, 0, 1] for position, uv in
           (((0, 0, 0), (0, 1)), ((2, 0, 0), (1, 1)), ((0, 3, 0), (0, 0)))]

PARTS = """mtllib absent.mtl
v 0 0 0
v 1 0 0
v 0 1 0
v 0 0 5
vt 0 0
o Lid
usemtl Wood
f 1/1 2/1 3/1
o Base
usemtl Metal
f 1 2 -1
"""

ATTRIBUTES = {"POSITION": floats(0, 0, 0, 2, 0, 0, 0, 3, 0), "TEXCOORD_0": floats(0, 1, 1, 1, 0, 0)}


def gltf(attributes=ATTRIBUTES, nodes=({"mesh": 0},), indices=(0, 1, 2)):
    """The document, with no URI yet, and its buffer."""
    arrays = [*attributes.values(), words(*indices)]
    count = len(attributes["POSITION"]) // 12
    accessors = [{"componentType": 5126, "count": count, "type": f"VEC{len(data) // count // 4}"}
                 for data in attributes.values()]
    accessors.append({"componentType": 5125, "count": len(indices), "type": "SCALAR"})
    return {
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": list(nodes),
        "meshes": [{"primitives": [{"attributes": {name: n for n, name in enumerate(attributes)},
                                    "indices": len(attributes)}]}],
        "accessors": [{"bufferView": n, **each} for n, each in enumerate(accessors)],
        "bufferViews": [{"buffer": 0, "byteOffset": sum(map(len, arrays[:n])),
                         "byteLength": len(data)} for n, data in enumerate(arrays)],
        "buffers": [{"byteLength": sum(map(len, arrays))}],
    }, b"".join(arrays)


def with_uri(document, uri):
    return json.dumps({**document, "buffers": [{**document["buffers"][0], "uri": uri}]})


def embedded(document, data):
    return with_uri(document,
                    "data:application/octet-stream;base64," + base64.b64encode(data).decode())


def binary(document, data):
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = words(len(text)) + b"JSON" + text + words(len(data)) + b"BIN\0" + data
    return b"glTF" + struct.pack("<2I", 2, 12 + len(chunks)) + chunks


class Models(MeshCase):
    def setUp(self):
        super().setUp()
        self.require_assimp()

    def test_each_form_of_one_triangle_gives_the_same_corners(self):
        document, data = gltf()
        self.write("models/the data.bin", data)
        for contents in (TRIANGLE, *saved_forms("# Größe\n\n" + TRIANGLE), binary(document, data),
                         embedded(document, data), with_uri(document, "the%20data.bin")):
            with self.subTest(contents):
                self.assert_near(self.corners(self.write("models/m", contents), *ALL), CORNERS)

    def test_an_obj_file_may_be_spelt_loosely(self):
        text = ("  v .0 -0. +0 # the origin\nv\t2,0 0 0 0.5\nv 0 \\\n 30e-1 0\nlod 1\n"
                "vt 0\n\tvt 1 0\nvt 0 1 0\n f 1/1 -2/2\\\n3/3 # the face")
        self.assert_near(self.corners(self.write("m.obj", text), *ALL), CORNERS)
        text = TRIANGLE.replace(" 0\n", " 0 1 0.5 0.25 1\n", 3)
        self.assert_near(self.corners(self.write("m.obj", text), "POSITION", "COLOR")[1],
                         [2, 0, 0, 1, 1, 0.5, 0.25, 1])
        for line, warning in (("f 1 2 3", "m.obj:8: warning: some faces have no texture"),
                              ("surf 0 1 0 1 1 2 3", "m.obj:8: warning: free-form")):
            self.corners(self.write("m.obj", TRIANGLE + line), *ALL, warning=warning)

    def test_stored_attributes_are_kept(self):
        model = gltf({**ATTRIBUTES, "NORMAL": floats(0, 1, 0) * 3,
                      "TANGENT": floats(0, 0, 1, -1) * 3, "TEXCOORD_1": floats(0.25, 0.125) * 3,
                      "COLOR_0": floats(0.5, 0.25, 1, 0.75) * 3})
        drawn = self.corners(self.write("m.glb", binary(*model)), "NORMAL", "POSITION", "TANGENT",
                             "BINORMAL", "TEXCOORD1", "COLOR0", "COLOR1",
                             warning="no COLOR1")
        self.assert_near(drawn[0], [0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1, -1, 1, 0, 0, 1,
                                    0.25, 0.125, 0, 1, 0.5, 0.25, 1, 0.75, 1, 1, 1, 1])

    def test_nodes_nest_and_a_mesh_may_be_in_several(self):
        quarter_turn = [0, math.sqrt(0.5), 0, math.sqrt(0.5)]  # about y: x goes to -z, and z to x
        nodes = [{"translation": [10, 0, 0], "children": [1, 2]}, {"mesh": 0, "name": "Plain"},
                 {"mesh": 0, "name": "Turned", "rotation": quarter_turn, "scale": [2, 1, 1]}]
        mesh = self.write("m.gltf", embedded(*gltf(nodes=nodes)))
        drawn = self.corners(mesh, "POSITION", "NORMAL", "TANGENT")
        self.assert_near([drawn[1], drawn[4]], [[12, 0, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1],
                                                [10, 0, -4, 1, 1, 0, 0, 1, 0, 0, -1, 1]])
        self.assertEqual(self.corners(mesh + "#Turned", "POSITION", "NORMAL", "TANGENT"), drawn[3:])

    def test_normals_stay_perpendicular_and_a_mirror_keeps_the_winding(self):
        model = gltf({**ATTRIBUTES, "NORMAL": floats(0.6, 0, 0.8) * 3},
                     [{"mesh": 0, "scale": [-0.75, 1, 1]}])
        drawn = self.corners(self.write("m.glb", binary(*model)), *ALL)
        self.assert_near([corner[:2] for corner in drawn], [[0, 0], [0, 3], [-1.5, 0]])
        self.assert_near(drawn[0][4:7], [-math.sqrt(0.5), 0, math.sqrt(0.5)])
        self.assert_near(drawn[0][12:], [-math.sqrt(0.5), 0, -math.sqrt(0.5), -1, 0, -1, 0, 1])

    def test_a_vertex_between_mirrored_charts_has_both_tangents(self):
        text = ("v 0 0 0\nv 0 1 0\nv 1 0 0\nv -1 0 0\nvt 0 0\nvt 0 1\nvt 1 0\nvn 0 0 1\n"
                "f 1/1/1 3/3/1 2/2/1\nf 1/1/1 2/2/1 4/3/1\n")
        drawn = self.corners(self.write("m.obj", text), "POSITION", "TANGENT", "BINORMAL")
        self.assert_near([corner[4:11] for corner in drawn],
                         [[1, 0, 0, 1, 0, -1, 0]] * 3 + [[-1, 0, 0, -1, 0, -1, 0]] * 3)

    def test_missing_normals_are_flat_even_where_vertices_are_shared(self):
        model = gltf({"POSITION": floats(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1)},
                     indices=(0, 1, 2, 0, 2, 3))
        drawn = self.corners(self.write("m.glb", binary(*model)), "POSITION", "NORMAL")
        self.assert_near([corner[4:7] for corner in drawn], [[0, 0, 1]] * 3 + [[1, 0, 0]] * 3)

    def test_parts_are_joined_or_picked_by_name(self):
        mesh = self.write("m.obj", PARTS)
        both = self.corners(mesh, "POSITION")
        self.assertEqual([corner[2] for corner in both], [0, 0, 0, 0, 0, 5])
        self.assertEqual(self.corners(mesh + "#Lid", "POSITION"), both[:3])
        self.assertEqual(self.corners(mesh + "#Metal", "POSITION"), both[3:])
        self.corners(mesh, "POSITION", "TEXCOORD0", warning="some parts of the model have no TEX")
        self.mesh_refused("no part 'Metl' to draw; did you mean 'Metal'?", mesh + "#Metl")
        self.mesh_refused("it has 'Lid' 'Wood' 'Base' 'Metal'", mesh + "#Handle")

    def test_a_part_has_every_face_under_its_name(self):
        statements = "o Car", "g Left Wheels", "g Right Wheels", "o Road", "o Car", "usemtl Red"
        mesh = self.write("m.obj", "".join(f"{each}\nv 0 0 {z}\nv 1 0 {z}\nv 0 1 {z}\nf -3 -2 -1\n"
                                           for z, each in enumerate(statements)))
        for name, faces in {"": [0, 1, 2, 3, 4, 5], "#Car": [0, 1, 2, 4, 5], "#Road": [3],
                            "#Wheels": [1, 2], "#Right Wheels": [2], "#Red": [5]}.items():
            drawn = self.corners(mesh + name, "POSITION")
            self.assertEqual([corner[2] for corner in drawn[::3]], faces, name)

    def test_corners_at_one_place_keep_their_own_values(self):
        mesh = self.write("m.obj", "v 0 0 0\nv 0 0 0 1 0 0\nv 0 0 0 0 1 0\nvt 0 0\nvt 4e-6 0\n"
                                   "f 1/1 2/1 3/1\nf 1/2 2/1 3/1\n")
        drawn = self.corners(mesh, "POSITION", "COLOR0", "TEXCOORD0")
        self.assertEqual([corner[4:7] for corner in drawn], [[1, 1, 1], [1, 0, 0], [0, 1, 0]] * 2)
        self.assert_near([corner[8] for corner in drawn], [0, 0, 0, 4e-6, 0, 0], 1e-9)
        self.assertEqual(len(self.corners(mesh, "POSITION", more=("--topology", "point_list"))), 4)

    def test_polygons_lines_and_points(self):
        square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"
        for text, count, more, warning in (
                ("f 1 2 3 4", 6, (), ""), ("l 1 2 3", 4, (), ""), ("p 1 2", 2, (), ""),
                ("f 1 2 3\nl 1 4", 3, (), "only the triangles are drawn, and not the 1 lines"),
                ("f 1 2 3\nf 1 4", 3, (), "only the triangles are drawn, and not the 1 lines"),
                ("f 1 2 3\nF 1 3 4", 3, (), "m.obj:6: warning: this statement is unknown"),
                ("f 1 2 3 4", 4, ("--topology", "point_list"), "")):
            mesh = self.write("m.obj", square + text + "\n")
            self.assertEqual(len(self.corners(mesh, "POSITION", more=more, warning=warning)), count)
        self.mesh_refused("a list of triangles", mesh, "--topology", "triangle_strip")

    def test_inputs_that_find_nothing_are_warnings(self):
        mesh = self.write("m.obj", TRIANGLE)
        self.corners(mesh, "POSITION", "BLENDWEIGHT", warning="the mesh has no BLENDWEIGHT0")
        self.corners(mesh, "POSITION", "COLOR1", warning="no COLOR1, so v1 gets white")
        self.corners(mesh, "TEXCOORD0", warning="no input takes the mesh's positions")
        fixed = self.corners(mesh, "POSITION", "NORMAL", more=("-b", "NORMAL=1,2,3,4"))
        self.assertEqual(fixed[0][4:], [1, 2, 3, 4])

    def test_a_colour_with_no_alpha_is_opaque(self):
        for stored, expected in ((1, 0.5, 0), [1, 0.5, 0, 1]), ((1, 0.5, 0, 0), [1, 0.5, 0, 0]):
            mesh = self.write("m", binary(*gltf({**ATTRIBUTES, "COLOR_0": floats(*stored) * 3})))
            self.assertEqual(self.corners(mesh, "POSITION", "COLOR0")[0][4:], expected)

    def test_a_mesh_is_picked_with_all_of_its_primitives(self):
        document, data = gltf(nodes=[{"mesh": 0, "children": [1]}, {"mesh": 1}])
        one = document["meshes"][0]["primitives"]
        document["meshes"] = [{"name": "M", "primitives": one * 2},
                              {"name": "M-2", "primitives": one}]
        mesh = self.write("m", binary(document, data))
        self.assertEqual(len(self.corners(mesh + "#M", "POSITION")), 6)

    def test_what_assimp_would_misread_is_refused(self):
        document, data = gltf()
        position, uv, indices = document["accessors"]
        shorts = {"componentType": 5123, "normalized": True}
        for message, change in {
            "TEXCOORD_0 is stored as integers": {"accessors": [position, uv | shorts, indices]},
            "POSITION is stored as integers": {"accessors": [position | shorts, uv, indices]},
            "requires EXT_meshopt_compression": {"extensionsRequired": ["EXT_meshopt_compression"]},
            "node 1 is a child more than once": {"nodes": [{"children": [1, 1]}, {"mesh": 0}]},
        }.items():
            for form in binary, embedded:
                self.mesh_refused(message, self.write("m", form(document | change, data)))
        used = {"extensionsUsed": ["EXT_mesh_gpu_instancing", "KHR_materials_unlit"],
                "extensionsRequired": ["KHR_materials_unlit"]}
        self.corners(self.write("m", binary(document | used, data)), "POSITION",
                     warning="EXT_mesh_gpu_instancing is not applied")

    def test_damage_is_reported(self):
        document, data = gltf()
        for message, contents in {
            "m: error: the model needs the file gone.bin": with_uri(document, "gone.bin"),
            "m:8: error: there is no v 9 among 3": TRIANGLE + "f 1 2 9\n",
            "m:8: error: there is no vt 4 among 3": TRIANGLE + "f 1/1 2/4 3/1\n",
            "m:8: error: an index of v: 4 is not between": TRIANGLE + "f 1 2 -4\n",
            "m:1: error: expected three numbers after v": "v 1 2\n" + TRIANGLE,
            "m:1: error: expected a number, not '1.#QNAN'": "v 1.#QNAN 2 3\n" + TRIANGLE,
            "m: error: Assimp cannot read": binary(document, data)[:-20],
            "m: error: Assimp ": "{" + '"a":{' * 1_000_000,
        }.items():
            self.mesh_refused(message, self.write("m", contents))
        mesh = self.write("m.glb", binary(*gltf(indices=(0, 1, 2, 0, 1, 9))))
        self.corners(mesh, "POSITION", warning="m.glb: warning: Assimp: Some faces")

    def test_no_output_replaces_a_model_or_its_buffer(self):
        document, data = gltf()
        mesh = self.write("m.gltf", with_uri(document, self.write("m.bin", data)))
        shader = self.write("v.asm", vertex_shader("POSITION"))
        for path in mesh, "m.bin":
            self.refused("which is a model", "run", shader, "--vertices", mesh, "--capture", path)
        self.assertEqual(self.read("m.bin"), data)
