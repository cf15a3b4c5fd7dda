/* Stands between the program's code and the system, through the linker's --wrap: whatever paths
 * an input names, no file is opened or written, and no compiler or Assimp is run. Draws and
 * dispatches are kept short. */
#ifndef WEFT_FUZZ_SANDBOX_H
#define WEFT_FUZZ_SANDBOX_H

#include "common/files.h"

/* What every file seems to hold, until the next call. Any texture is a small array instead. */
void set_file_contents(const uint8_t *data, size_t size);

#endif
