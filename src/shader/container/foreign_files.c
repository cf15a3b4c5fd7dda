/* Saying what a file looks like, when no shader was found in it. */
#include "shader/container/container.h"

typedef struct signature {
    const char *start, *kind;
} signature;

static const signature binary_files[] = {
    {"DDS ", "a DDS texture"},
    {"\x89PNG", "a PNG image"},
    {"\xff\xd8\xff", "a JPEG image"},
    {"\x76\x2f\x31\x01", "an EXR image"},
    {"\xabKTX", "a KTX texture"},
    {"GIF8", "a GIF image"},
    {"%PDF", "a PDF document"},
    {"PK\x03\x04", "a ZIP archive; unpack it first"},
    {"\x1f\x8b", "a gzip file; unpack it first"},
    {"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
    {"Rar!", "a RAR archive; unpack it first"},
    {"\x28\xb5\x2f\xfd", "a Zstandard file; unpack it first"},
    {"UnityFS", "a Unity asset bundle; export its shaders first"},
    {"RDOC", "a RenderDoc capture; save the shader from RenderDoc first"},
    {"MTLB", "a Metal library"},
    {"MZ", "a Windows program or library with none inside"},
    {"\177ELF", "a program or library with none inside"},
};

/* Only the first statement counts, since HLSL may have any of these further on. */
static const signature text_files[] = {
    {"version https://git-lfs", "a Git LFS pointer; run git lfs pull"},
    {"Shader \"", "a Unity shader with no code compiled for Direct3D"},
    {"#version ", "GLSL"},
    {"precision ", "GLSL"},
    {"varying ", "GLSL"},
    {"!!ARB", "OpenGL assembly"},
    {"#include <metal_stdlib>", "Metal source"},
    {"@group", "WGSL"},
    {"@vertex", "WGSL"},
    {"@fragment", "WGSL"},
    {"@compute", "WGSL"},
    {"OpCapability", "SPIR-V assembly"},
    {"#include <stdio.h>", "C source with no bytecode in it"},
    {"#include <stdint.h>", "C source with no bytecode in it"},
    {"#include <iostream>", "C++ source with no bytecode in it"},
    {"#!", "a script"},
    {"<", "XML or a web page"},
    {"{", "JSON"},
};

weft_status weft_refuse_foreign_file(byte_reader file, bool is_text, weft_error *error) {
    scanner s = {(const char *)file.data, file.size};
    if (is_text)
        weft_scan_next_statement(&s);
    const signature *signatures = is_text ? text_files : binary_files;
    for (size_t i = 0; i < (is_text ? COUNT_OF(text_files) : COUNT_OF(binary_files)); i++)
        if (strncmp(scan_here(&s), signatures[i].start, strlen(signatures[i].start)) == 0)
            return weft_fail(error, WEFT_ERROR_UNSUPPORTED,
                             "expected a shader for Direct3D, but this looks like %s",
                             signatures[i].kind);
    return WEFT_OK;
}
