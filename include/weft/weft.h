/* All of Weft. Each of these headers also stands alone. */
#ifndef WEFT_WEFT_H
#define WEFT_WEFT_H

#include <weft/bindings.h>
#include <weft/container.h>
#include <weft/core.h>
#include <weft/direct3d9.h>
#include <weft/draw.h>
#include <weft/fetch_trace.h>
#include <weft/format.h>
#include <weft/image.h>
#include <weft/invoke.h>
#include <weft/limits.h>
#include <weft/shader.h>
#include <weft/text.h>
#include <weft/texture.h>
#include <weft/trace.h>

#endif
