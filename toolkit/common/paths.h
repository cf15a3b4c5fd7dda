/* Taking paths apart, and joining them. */
#ifndef WEFT_TOOLKIT_COMMON_PATHS_H
#define WEFT_TOOLKIT_COMMON_PATHS_H

#include "common/text_span.h"

/* Of the path up to and with its last slash. */
size_t folder_length(const char *path);

/* With its dot; "" if there is none. */
const char *path_extension(const char *path);

bool is_absolute_path(text_span path);

/* `path` as seen from the folder of `neighbour`, which may be NULL. Release it with free; NULL if
 * memory ran out. */
char *path_beside(const char *neighbour, text_span path);

/* Where a chain of symbolic links leads, which need not exist. Release it with free. NULL, with
 * errno set, on failure. */
char *follow_links(const char *path);

/* The path of the regular file with that name, which may have backslashes and the wrong letter
 * case. Release it with free; NULL if there is none. */
char *find_in_folder(text_span folder, text_span name);
char *find_in_folders(string_list folders, text_span name);

/* Cuts FILE#PART at the #, and returns PART. NULL if there is none, or a file has the whole name.
 */
char *split_file_part(char *path);

#endif
