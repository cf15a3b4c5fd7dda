ps_2_0
#define REGISTER(n) c ## n
#define SCALE(to, by) mul to, to, by \
    add to, to, \
        REGISTER(1)
# 7 "other.psh"
mov r0, c0
#if defined(SCALE) && (3 << 1) % 4 == 2 ? !FOG : ~0
SCALE(r0, REGISTER(2))
#elif 1 / 0
#error never
#else
#undef SCALE
#endif
#ifndef INNER
#define INNER
#include "half.h"
#endif
#pragma once
mov oC0, r0
