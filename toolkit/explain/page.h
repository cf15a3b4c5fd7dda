/* A trace as one self-contained web page, made from the files in page/. */
#ifndef WEFT_TOOLKIT_EXPLAIN_PAGE_H
#define WEFT_TOOLKIT_EXPLAIN_PAGE_H

#include "explain/record.h"

bool write_page(const trace_record *trace, weft_write_fn *write, void *user, diagnostic *why);

#endif
