/* Reading the value of an option. */
#ifndef WEFT_CLI_OPTION_VALUES_H
#define WEFT_CLI_OPTION_VALUES_H

#include "common/diagnostic.h"

/* Reads `text`, which is NULL for a flag, into a field of `options`. */
typedef bool reader(const char *text, void *field, diagnostic *why);

/* CLI_OPTIONS names one for each option. */
reader read_flag, read_text, read_list, read_define, read_folder, read_count, read_index,
    read_range, read_number, read_real, read_size, read_point, read_thread, read_primitive,
    read_groups, read_format, read_file_type, read_topology, read_link, read_state, read_isa,
    read_steps, read_bytes;

#endif
