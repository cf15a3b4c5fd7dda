/* From Assimp's tree of nodes to one mesh. */
#include "mesh/model.h"

#ifdef WEFT_HAVE_ASSIMP
#include <assimp/scene.h>

#include "common/values.h"
#include "mesh/parts.h"
#include "mesh/tangent_space.h"
#include "mesh/transform.h"
#include "mesh/weld.h"

typedef struct flattener {
    const model_source *source;
    const struct aiScene *scene;
    const short_string *materials;
    mesh_data *whole;
    size_t vertex_room, index_room;
    uint64_t faces[4]; /* in the chosen parts, by their number of corners */
    bool has_morph_weights;
    part_choice choice;
} flattener;

static bool is_read(const flattener *self, const char *name) {
    weft_type ignored;
    return self->source->consumer->reads(self->source->consumer->user, name, &ignored);
}

static weft_vec4 vector_value(struct aiVector3D v) {
    return (weft_vec4){.f = {v.x, v.y, v.z, 1}};
}

static bool add_vectors(mesh_data *part, const char *name, const struct aiVector3D *from,
                        diagnostic *why) {
    mesh_attribute *added = from ? mesh_add(part, name, part->vertex_count, why) : NULL;
    for (uint32_t n = 0; added && n < part->vertex_count; n++)
        added->values[n] = vector_value(from[n]);
    return added || !from;
}

/* Assimp's v runs up the image, for glTF too. */
static bool add_coordinates(mesh_data *part, uint32_t set, const struct aiVector3D *from,
                            diagnostic *why) {
    short_string name = string_printf("TEXCOORD%" PRIu32, set);
    if (!add_vectors(part, name.text, from, why))
        return false;
    weft_vec4 *values = from ? mesh_find(part, name.text)->values : NULL;
    for (uint32_t n = 0; values && n < part->vertex_count; n++)
        values[n].f[1] = 1 - values[n].f[1];
    return true;
}

static bool add_colors(mesh_data *part, uint32_t set, const struct aiColor4D *from,
                       bool may_lack_alpha, diagnostic *why) {
    bool lacks_alpha = may_lack_alpha;
    for (uint32_t n = 0; from && n < part->vertex_count; n++)
        lacks_alpha &= from[n].a == 0;
    mesh_attribute *added =
        from ? mesh_add(part, string_printf("COLOR%" PRIu32, set).text, part->vertex_count, why)
             : NULL;
    for (uint32_t n = 0; added && n < part->vertex_count; n++)
        added->values[n] =
            (weft_vec4){.f = {from[n].r, from[n].g, from[n].b, lacks_alpha ? 1 : from[n].a}};
    return added || !from;
}

/* Assimp has turned glTF's w into a bitangent. */
static bool add_stored_tangents(mesh_data *part, const struct aiMesh *from, diagnostic *why) {
    if (!from->mTangents || !from->mBitangents || !from->mNormals)
        return true;
    if (!add_vectors(part, "TANGENT", from->mTangents, why))
        return false;
    weft_vec4 *tangents = mesh_find(part, "TANGENT")->values;
    for (uint32_t n = 0; n < part->vertex_count; n++)
        if (dot(cross(vec3_of(vector_value(from->mNormals[n])), vec3_of(tangents[n])),
                vec3_of(vector_value(from->mBitangents[n]))) < 0)
            tangents[n].f[3] = -1;
    return true;
}

static bool copy_part(const flattener *self, const struct aiMesh *from, mesh_data *part,
                      diagnostic *why) {
    part->vertex_count = from->mNumVertices;
    if (!(part->indices =
              calloc((size_t)from->mNumFaces * part->corners + 1, sizeof *part->indices)))
        return fail_memory(why);
    for (const struct aiFace *face = from->mFaces; face < from->mFaces + from->mNumFaces; face++)
        for (uint32_t i = 0; face->mNumIndices == part->corners && i < part->corners; i++)
            part->indices[part->index_count++] = face->mIndices[i];
    bool ok = add_vectors(part, "POSITION", from->mVertices, why) &&
              add_vectors(part, "NORMAL", from->mNormals, why) &&
              add_stored_tangents(part, from, why);
    for (uint32_t set = 0; ok && set < AI_MAX_NUMBER_OF_TEXTURECOORDS; set++)
        ok = add_coordinates(part, set, from->mTextureCoords[set], why);
    for (uint32_t set = 0; ok && set < AI_MAX_NUMBER_OF_COLOR_SETS; set++)
        ok = add_colors(part, set, from->mColors[set], self->source->gltf.has_rgb_colors, why);
    return ok;
}

static bool complete_part(const flattener *self, mesh_data *part, const transform *where,
                          diagnostic *why) {
    /* An OBJ file comes with a vertex for each corner. Assimp's own welding would join those that
     * differ in colour, or differ only a little. */
    if (self->source->type == MODEL_OBJ && !weld_vertices(part, why))
        return false;
    bool wants_binormals = is_read(self, "BINORMAL");
    bool needs_tangents = (wants_binormals || is_read(self, "TANGENT")) && part->corners == 3 &&
                          !mesh_find(part, "TANGENT") && mesh_find(part, "TEXCOORD0");
    bool needs_normals = (needs_tangents || is_read(self, "NORMAL")) && part->corners == 3 &&
                         !mesh_find(part, "NORMAL");
    if ((needs_normals && !add_flat_normals(part, why)) ||
        (needs_tangents && !add_tangents(part, why)))
        return false;
    transform_mesh(part, where);
    return !wants_binormals || !mesh_find(part, "TANGENT") || add_binormals(part, why);
}

static bool make_room(flattener *self, size_t vertices, size_t indices, diagnostic *why) {
    if (vertices > MAX_INDEXED_VERTICES || indices > MAX_MODEL_INDICES)
        return fail_as(why, WEFT_ERROR_LIMIT, "the model has more than %d vertices or %d indices",
                       MAX_INDEXED_VERTICES, MAX_MODEL_INDICES);
    if (indices > self->index_room) {
        self->index_room = MAX(indices, 2 * self->index_room);
        uint32_t *grown = realloc(self->whole->indices, self->index_room * sizeof *grown);
        if (!grown)
            return fail_memory(why);
        self->whole->indices = grown;
    }
    if (vertices <= self->vertex_room)
        return true;
    self->vertex_room = MAX(vertices, 2 * self->vertex_room);
    return mesh_reserve(self->whole, self->vertex_room, why);
}

/* A part with no colours is white, as glTF has it, so that needs no warning. */
static void fill_with_default(mesh_attribute *attribute, uint32_t first, uint32_t count) {
    bool is_color = strncmp(attribute->name.text, "COLOR", strlen("COLOR")) == 0;
    attribute->is_partial |= count && !is_color;
    for (uint32_t n = first; n < first + count; n++)
        attribute->values[n] =
            is_color ? (weft_vec4){.f = {1, 1, 1, 1}} : default_vertex_value(WEFT_TYPE_FLOAT);
}

static bool append_part(flattener *self, mesh_data *part, diagnostic *why) {
    mesh_data *whole = self->whole;
    uint32_t first = whole->vertex_count;
    if (!make_room(self, (size_t)first + part->vertex_count,
                   (size_t)whole->index_count + part->index_count, why))
        return false;
    for (uint32_t i = 0; i < part->attribute_count; i++) {
        const char *name = part->attributes[i].name.text;
        if (mesh_find(whole, name))
            continue;
        mesh_attribute *added = mesh_add(whole, name, self->vertex_room, why);
        if (!added)
            return false;
        fill_with_default(added, 0, first);
    }
    for (mesh_attribute *to = whole->attributes; to < whole->attributes + whole->attribute_count;
         to++) {
        const mesh_attribute *from = mesh_find(part, to->name.text);
        if (from)
            memcpy(to->values + first, from->values, part->vertex_count * sizeof *from->values);
        else
            fill_with_default(to, first, part->vertex_count);
    }
    for (uint32_t i = 0; i < part->index_count; i++)
        whole->indices[whole->index_count++] = first + part->indices[i];
    whole->vertex_count += part->vertex_count;
    return true;
}

/* As glTF says, a skin's node does not move it. */
static bool add_part(flattener *self, const struct aiMesh *from, const transform *where,
                     diagnostic *why) {
    mesh_data part = {.corners = self->whole->corners};
    bool ok = copy_part(self, from, &part, why) &&
              (!part.index_count ||
               (complete_part(self, &part, from->mNumBones ? &identity_transform : where, why) &&
                append_part(self, &part, why)));
    mesh_release(&part);
    return ok;
}

static bool survey_part(flattener *self, const struct aiMesh *from, const transform *where,
                        diagnostic *why) {
    (void)where, (void)why;
    for (uint32_t i = 0; i < from->mNumFaces; i++)
        self->faces[MIN(from->mFaces[i].mNumIndices, 3)]++;
    for (uint32_t i = 0; i < from->mNumAnimMeshes; i++)
        self->has_morph_weights |= from->mAnimMeshes[i]->mWeight != 0;
    return true;
}

static bool is_chosen_mesh(flattener *self, text_span name) {
    uint32_t primitives = self->source->gltf.named_primitives, number;
    text_span rest = name;
    return is_chosen(&self->choice, name) ||
           (primitives && span_take_prefix(&rest, self->source->part) &&
            span_take_prefix(&rest, "-") &&
            parse_u32(rest, 0, primitives - 1, &number, &(diagnostic){0}));
}

typedef bool part_visitor(flattener *, const struct aiMesh *, const transform *, diagnostic *);

/* Recurs as deep as Assimp has. */
static bool visit(flattener *self, part_visitor *visitor, const struct aiNode *node,
                  const transform *outer, bool is_inside_choice, diagnostic *why) {
    const struct aiMatrix4x4 *m = &node->mTransformation;
    transform where = combine_transforms(outer, &(transform){{{m->a1, m->b1, m->c1},
                                                              {m->a2, m->b2, m->c2},
                                                              {m->a3, m->b3, m->c3},
                                                              {m->a4, m->b4, m->c4}}});
    is_inside_choice = is_inside_choice || is_chosen(&self->choice, span_of(node->mName.data));
    for (uint32_t i = 0; i < node->mNumMeshes; i++) {
        const struct aiMesh *part = self->scene->mMeshes[node->mMeshes[i]];
        if ((is_inside_choice || is_chosen_mesh(self, span_of(part->mName.data)) ||
             is_chosen(&self->choice, span_of(self->materials[part->mMaterialIndex].text))) &&
            !visitor(self, part, &where, why))
            return false;
    }
    for (uint32_t i = 0; i < node->mNumChildren; i++)
        if (!visit(self, visitor, node->mChildren[i], &where, is_inside_choice, why))
            return false;
    return true;
}

bool flatten_scene(const model_source *source, const struct aiScene *scene,
                   const short_string *materials, mesh_data *mesh, diagnostic *why) {
    flattener self = {source, scene, materials, mesh, .choice = {source->part}};
    if (scene->mRootNode)
        visit(&self, survey_part, scene->mRootNode, &identity_transform, false, why);
    uint64_t others = 0;
    for (uint32_t corners = 1; corners <= 3; corners++) {
        others += self.faces[corners] ? self.faces[mesh->corners] : 0;
        mesh->corners = self.faces[corners] ? corners : mesh->corners;
    }
    if (!mesh->corners)
        return refuse_empty_choice(&self.choice, why);
    if (others)
        warn(source->host, source->path, "only the %s are drawn, and not the %" PRIu64 " %s",
             mesh->corners == 3 ? "triangles" : "lines", others,
             mesh->corners == 3 ? "lines and points" : "points");
    if (self.has_morph_weights)
        warn(source->host, source->path, "the weights of morph targets are not applied");
    return visit(&self, add_part, scene->mRootNode, &identity_transform, false, why);
}

#endif
