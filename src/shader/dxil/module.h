/* A module of LLVM 3.7, as far as DXIL uses it.
 *
 * Reading guarantees only its form: every index is in range, each block ends in a terminator, and
 * an instruction has the operands that its opcode lists. Types and dominance are checked later. */
#ifndef WEFT_SHADER_DXIL_MODULE_H
#define WEFT_SHADER_DXIL_MODULE_H

#include "base/arena.h"
#include "base/reader.h"

enum {
    DXIL_MAX_TYPE_DEPTH = 32,
    DXIL_MAX_BLOCKS = 1 << 16, /* in a function */
    DXIL_MAX_ITEMS = 1 << 21,  /* types, values or metadata */
    DXIL_MAX_WORDS = 1 << 24,  /* sizes stop here, far beyond what may be allocated */
    DXIL_ADDRESS_SPACES = 4,
    DXIL_GROUP_SHARED = 3 /* an address space */
};

#define DXIL_NONE UINT32_MAX

/* The scalars come first. */
typedef enum dxil_type_kind {
    DXIL_I1,
    DXIL_I8,
    DXIL_I16,
    DXIL_I32,
    DXIL_I64,
    DXIL_HALF,
    DXIL_FLOAT,
    DXIL_DOUBLE,
    DXIL_VOID,
    DXIL_POINTER,
    DXIL_ARRAY,
    DXIL_VECTOR,
    DXIL_STRUCT,
    DXIL_FUNCTION_TYPE,
    DXIL_METADATA_TYPE,
    DXIL_OTHER_TYPE
} dxil_type_kind;

typedef struct dxil_member {
    const struct dxil_type *type;
    uint32_t word; /* where it starts */
} dxil_member;

typedef struct dxil_type {
    dxil_type_kind kind;
    uint32_t id, depth;
    const char *name;                /* a struct's; may be NULL */
    const struct dxil_type *element; /* or what a pointer points to, or a function returns */
    uint32_t count;                  /* of elements, or of members */
    const dxil_member *members;      /* or a function's parameters */
    uint32_t address_space;
    /* Optimizers make integers such as i33. Each has the kind I32 or I64 that holds it. */
    uint32_t odd_width;
    /* Its size in Weft's own layout, where a 64-bit scalar has two words and any other has one. */
    uint32_t words;
    /* The types that an instruction's result may have without naming them; NULL if absent. */
    const struct dxil_type *pointers[DXIL_ADDRESS_SPACES], *with_flag;
} dxil_type;

static inline bool dxil_is_scalar(const dxil_type *type) {
    return type->kind <= DXIL_DOUBLE;
}

static inline bool dxil_is_integer(const dxil_type *type) {
    return type->kind <= DXIL_I64;
}

static inline bool dxil_is_float(const dxil_type *type) {
    return dxil_is_scalar(type) && !dxil_is_integer(type);
}

/* 0 unless it is a scalar. */
static inline uint32_t dxil_width(const dxil_type *type) {
    static const uint8_t widths[] = {1, 8, 16, 32, 64, 16, 32, 64};
    return type->odd_width ? type->odd_width : dxil_is_scalar(type) ? widths[type->kind] : 0;
}

/* The element or member at `index`; its type is NULL if there is none. Arrays have no bound. */
static inline dxil_member dxil_member_of(const dxil_type *type, uint64_t index) {
    if (type->kind == DXIL_ARRAY || type->kind == DXIL_VECTOR)
        return (dxil_member){type->element, (uint32_t)index * type->element->words};
    return type->kind == DXIL_STRUCT && index < type->count ? type->members[index]
                                                            : (dxil_member){0};
}

typedef enum dxil_value_kind {
    DXIL_UNDEFINED,
    DXIL_LITERAL,   /* a scalar, or zeros of any type */
    DXIL_AGGREGATE, /* `parts` are values */
    DXIL_DATA,      /* `parts` are the bits of scalars */
    DXIL_ADDRESS,   /* a constant getelementptr or cast: `parts` are a pointer, then indices */
    DXIL_GLOBAL,    /* `index` is its initializer, or DXIL_NONE */
    DXIL_FUNCTION,  /* `index` is its body, or DXIL_NONE */
    DXIL_ARGUMENT,
    DXIL_RESULT /* `index` is its instruction */
} dxil_value_kind;

typedef struct dxil_value {
    dxil_value_kind kind;
    const dxil_type *type;
    const char *name; /* of a global or a function; may be NULL */
    uint64_t bits;    /* a literal's, with zeros above its width */
    uint32_t index, count;
    const uint64_t *parts;
    bool is_constant; /* a global that is never written */
} dxil_value;

typedef enum dxil_opcode {
    DXIL_BINARY,           /* detail: dxil_binary */
    DXIL_CAST,             /* detail: dxil_cast */
    DXIL_COMPARE,          /* detail: a predicate */
    DXIL_SELECT,           /* condition, if true, if false */
    DXIL_EXTRACT,          /* detail: the member */
    DXIL_INSERT,           /* struct, value; detail: the member */
    DXIL_PHI,              /* a value for each of `blocks` */
    DXIL_ALLOCA,           /* a count */
    DXIL_ELEMENT_POINTER,  /* pointer, indices */
    DXIL_LOAD,             /* pointer */
    DXIL_STORE,            /* pointer, value */
    DXIL_ATOMIC,           /* pointer, value; detail: dxil_atomic */
    DXIL_COMPARE_EXCHANGE, /* pointer, expected, value */
    DXIL_CALL,             /* arguments; detail: the function */
    DXIL_BRANCH,           /* to its one block, or by a condition to the first or the second */
    DXIL_SWITCH,           /* selector, cases; `blocks` are the default, then one for each case */
    DXIL_RETURN,
    DXIL_UNREACHABLE
} dxil_opcode;

/* On floats, SDIV and SREM stand for fdiv and frem. */
typedef enum dxil_binary {
    DXIL_ADD,
    DXIL_SUB,
    DXIL_MUL,
    DXIL_UDIV,
    DXIL_SDIV,
    DXIL_UREM,
    DXIL_SREM,
    DXIL_SHL,
    DXIL_LSHR,
    DXIL_ASHR,
    DXIL_AND,
    DXIL_OR,
    DXIL_XOR,
    DXIL_BINARY_COUNT
} dxil_binary;

typedef enum dxil_cast {
    DXIL_TRUNC,
    DXIL_ZEXT,
    DXIL_SEXT,
    DXIL_FPTOUI,
    DXIL_FPTOSI,
    DXIL_UITOFP,
    DXIL_SITOFP,
    DXIL_FPTRUNC,
    DXIL_FPEXT,
    DXIL_PTRTOINT,
    DXIL_INTTOPTR,
    DXIL_BITCAST,
    DXIL_ADDRSPACECAST,
    DXIL_CAST_COUNT
} dxil_cast;

/* A float predicate is the set of outcomes that make it true. Those of integers follow. */
enum { DXIL_IF_EQUAL = 1, DXIL_IF_GREATER = 2, DXIL_IF_LESS = 4, DXIL_IF_UNORDERED = 8 };
enum { DXIL_FLOAT_PREDICATES = 16, DXIL_EQ = 32, DXIL_NE, DXIL_UGT, DXIL_UGE, DXIL_ULT, DXIL_ULE };
enum { DXIL_SGT = DXIL_ULE + 1, DXIL_SGE, DXIL_SLT, DXIL_SLE };

typedef enum dxil_atomic {
    DXIL_ATOMIC_XCHG,
    DXIL_ATOMIC_ADD,
    DXIL_ATOMIC_SUB,
    DXIL_ATOMIC_AND,
    DXIL_ATOMIC_NAND,
    DXIL_ATOMIC_OR,
    DXIL_ATOMIC_XOR,
    DXIL_ATOMIC_MAX,
    DXIL_ATOMIC_MIN,
    DXIL_ATOMIC_UMAX,
    DXIL_ATOMIC_UMIN,
    DXIL_ATOMIC_COUNT
} dxil_atomic;

typedef struct dxil_instruction {
    dxil_opcode opcode;
    uint32_t detail;
    uint32_t result; /* a value, or DXIL_NONE */
    uint32_t block;  /* blocks are numbered within their function */
    uint32_t operand_count, block_count;
    uint32_t *operands, *blocks;
    uint32_t offset;      /* in the file */
    uint32_t line, scope; /* from debug information: 0, or a line and its scope's metadata + 1 */
} dxil_instruction;

enum { DXIL_PRESERVES_DENORMALS = 1, DXIL_WAVES_INCLUDE_HELPERS = 2 }; /* attributes */

typedef struct dxil_function {
    uint32_t value;
    ARRAY_OF(uint32_t) starts; /* each block's first instruction, and then the end of the last */
    uint32_t attributes;
} dxil_function;

static inline uint32_t dxil_block_count(const dxil_function *function) {
    return function->starts.count - 1;
}

typedef struct dxil_metadata {
    /* A file's one operand is its name, and a scope's is its file. */
    enum { DXIL_STRING, DXIL_VALUE, DXIL_NODE, DXIL_FILE, DXIL_SCOPE, DXIL_OTHER_METADATA } kind;
    uint32_t count; /* characters or operands */
    union {
        const char *text;
        const uint64_t *operands; /* metadata + 1, which may be out of range; 0 is null */
        uint64_t value;           /* may be out of range */
    };
} dxil_metadata;

typedef struct dxil_named_metadata {
    const char *name;
    dxil_metadata node;
} dxil_named_metadata;

typedef struct dxil_module {
    ARRAY_OF(dxil_type *) types;
    ARRAY_OF(dxil_value) values; /* the module's own, then those of each function */
    ARRAY_OF(dxil_metadata) metadata;
    ARRAY_OF(dxil_named_metadata) named_metadata;
    ARRAY_OF(dxil_function) functions;       /* those with bodies */
    ARRAY_OF(dxil_instruction) instructions; /* without calls that only carry debug information */
} dxil_module;

/* Without `reads_code` it has no functions' bodies. The module lives in `memory`. */
weft_status weft_dxil_read_module(byte_reader bitcode, bool reads_code, arena *memory,
                                  dxil_module *module, weft_error *error);

static inline const dxil_value *dxil_operand(const dxil_module *module,
                                             const dxil_instruction *instruction, uint32_t n) {
    return &module->values.items[instruction->operands[n]];
}

static inline const dxil_instruction *
dxil_terminator(const dxil_module *module, const dxil_function *function, uint32_t block) {
    return &module->instructions.items[function->starts.items[block + 1] - 1];
}

#endif
