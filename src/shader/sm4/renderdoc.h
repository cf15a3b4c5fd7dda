/* RenderDoc's disassembly. Each statement is respelt as fxc writes it, and then assembled. */
#ifndef WEFT_SHADER_SM4_RENDERDOC_H
#define WEFT_SHADER_SM4_RENDERDOC_H

#include "shader/scanner.h"

struct reflector;
struct sm4_program;

/* Moves past "Shader hash 1a2b3c4d-...", if that is next, to the statement after it. */
bool weft_renderdoc_skip_hash(scanner *s);

/* Whether the text starts with the hash line. */
bool weft_renderdoc_has_hash(scanner s);

/* Whether the next statement has a spelling that only RenderDoc uses. */
bool weft_renderdoc_owns_statement(struct reflector *r, scanner s);

/* Reads the statements after the profile, and adds the names that they give to the reflection. */
weft_status weft_renderdoc_parse(struct reflector *r, struct sm4_program *program, scanner s);

#endif
