#include "shader/sm3/program.h"

#include <stdio.h>

#include "base/error.h"
#include "base/memory.h"

const shader_family weft_sm3_family = {
    .read_bytecode = weft_sm3_read_bytecode,
    .parse_listing = weft_sm3_parse_listing,
    .validate = weft_sm3_validate,
    .write_bytecode = weft_sm3_write_bytecode,
    .print_listing = weft_sm3_print_listing,
    .print_instruction = weft_sm3_print_instruction,
};

const char *weft_sm3_register_name(const sm3_operand *operand, char name[SM3_NAME_SIZE]) {
    const sm3_file_info *file = &weft_sm3_files[operand->file];
    if (file->fixed_number == SM3_NUMBERED)
        snprintf(name, SM3_NAME_SIZE, "%s%u", file->name, operand->index);
    else
        snprintf(name, SM3_NAME_SIZE, "%s", file->name);
    return name;
}

weft_status weft_sm3_begin(weft_shader *shader, const sm3_profile *profile, sm3_program **program,
                           weft_error *error) {
    shader->sm3 = *program = weft_arena_alloc(&shader->memory, 1, sizeof **program);
    if (!*program)
        return weft_out_of_memory(shader->context, "the shader", error);
    (*program)->profile = profile;
    return WEFT_OK;
}

weft_status weft_sm3_append(weft_shader *shader, sm3_program *program,
                            const sm3_instruction *instruction, size_t offset, weft_error *error) {
    if (program->instructions.count == MAX_SHADER_INSTRUCTIONS) {
        weft_error_set(error, WEFT_ERROR_LIMIT,
                       "the shader has more than the limit of %d instructions",
                       MAX_SHADER_INSTRUCTIONS);
        if (shader->text)
            weft_error_set_location(error, shader->text, shader->text_size, offset);
        else
            weft_error_set_offset(error, offset);
        return WEFT_ERROR_LIMIT;
    }
    sm3_instruction *copy = ARRAY_PUSH(&shader->memory, program->instructions);
    uint32_t *source = copy ? ARRAY_PUSH(&shader->memory, shader->source_offsets) : NULL;
    if (!source)
        return weft_out_of_memory(shader->context, "the shader", error);
    *copy = *instruction;
    *source = (uint32_t)offset;
    return WEFT_OK;
}
