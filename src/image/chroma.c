/* The file format leaves the reconstruction of subsampled chroma to the reader. This follows the
 * choices of OpenEXR's own, so that a file looks here as it does in other tools. */
#include "image/chroma.h"

#include <math.h>

#include "base/cpu.h"
#include "base/error.h"
#include "base/memory.h"

enum { RY = 0, LUMINANCE = 1, BY = 2 };

/* Twice the signed area of a triangle in the chromaticity diagram. */
static double area(const float a[2], const float b[2], const float c[2]) {
    return ((double)b[0] - a[0]) * ((double)c[1] - a[1]) -
           ((double)c[0] - a[0]) * ((double)b[1] - a[1]);
}

/* Each primary's share of white's luminance: its barycentric weight in white, times its y. */
static bool luminance_weights(const chromaticities *c, float weights[3]) {
    double red = area(c->white, c->green, c->blue) * c->red[1];
    double green = area(c->red, c->white, c->blue) * c->green[1];
    double blue = area(c->red, c->green, c->white) * c->blue[1], sum = red + green + blue;
    weights[0] = (float)(red / sum);
    weights[1] = (float)(green / sum);
    weights[2] = (float)(blue / sum);
    return isfinite(weights[0] + weights[1] + weights[2]) && weights[1] != 0;
}

/* Interpolates the chroma of texel `at`, which is odd, from the even texels of its row or column.
 * The filter is a windowed sinc, of which this is one side. */
static void interpolate_chroma(weft_vec4 *line, size_t stride, int length, int at) {
    static const float taps[] = {0.627123f, -0.186077f, 0.087929f, -0.043159f,
                                 0.019597f, -0.007540f, 0.002128f};
    for (int c = RY; c <= BY; c += BY - RY) {
        float sum = 0;
        for (int i = 0; i < (int)COUNT_OF(taps); i++) {
            size_t before = (size_t)MAX(at - 1 - 2 * i, 0);
            size_t after = (size_t)MIN(at + 1 + 2 * i, length - 2);
            sum += taps[i] * (line[before * stride].f[c] + line[after * stride].f[c]);
        }
        line[(size_t)at * stride].f[c] = sum;
    }
}

static void upsample_chroma(weft_vec4 *texels, int width, int height) {
    for (int y = 0; y < height; y += 2)
        for (int x = 1; x < width; x += 2)
            interpolate_chroma(texels + (size_t)y * width, 1, width, x);
    for (int y = 1; y < height; y += 2)
        for (int x = 0; x < width; x++)
            interpolate_chroma(texels + x, (size_t)width, height, y);
}

/* Grey stays exact. */
static void convert_texel(float texel[3], const float weights[3]) {
    bool is_grey = texel[RY] == 0 && texel[BY] == 0;
    float luminance = texel[LUMINANCE];
    texel[0] = (texel[RY] + 1) * luminance;
    texel[2] = (texel[BY] + 1) * luminance;
    if (!is_grey)
        texel[1] = (luminance - texel[0] * weights[0] - texel[2] * weights[2]) / weights[1];
}

static float brightest_channel(const float rgb[3]) {
    return MAX(rgb[0], MAX(rgb[1], rgb[2]));
}

static float saturation_of(const float rgb[3]) {
    float brightest = brightest_channel(rgb);
    return brightest > 0 ? 1 - MIN(rgb[0], MIN(rgb[1], rgb[2])) / brightest : 0;
}

/* Multiplies a colour's saturation by `factor`, and keeps its luminance. */
static void desaturate(float rgb[3], float factor, const float weights[3]) {
    float brightest = brightest_channel(rgb), before = 0, after = 0;
    for (int c = 0; c < 3; c++) {
        before += weights[c] * rgb[c];
        rgb[c] = MAX(brightest - (brightest - rgb[c]) * factor, 0);
        after += weights[c] * rgb[c];
    }
    for (int c = 0; c < 3 && after > 0; c++)
        rgb[c] *= before / after;
}

/* The filter overshoots at sharp edges, as far as negative colours. So a texel's saturation may go
 * only three quarters of the way from the mean of its diagonal neighbours' to full. */
static void limit_ringing(weft_vec4 *texels, int width, int height, const float weights[3],
                          float *saturations) {
    for (size_t i = 0; i < (size_t)width * height; i++)
        saturations[i] = saturation_of(texels[i].f);
    for (int y = 0; y < height; y++) {
        const float *above = saturations + (size_t)MAX(y - 1, 0) * width;
        const float *below = saturations + (size_t)MIN(y + 1, height - 1) * width;
        for (int x = 0; x < width; x++) {
            int left = MAX(x - 1, 0), right = MIN(x + 1, width - 1);
            float mean = (above[left] + above[right] + below[left] + below[right]) / 4;
            float limit = 1 - (1 - MIN(mean, 1)) / 4;
            size_t i = (size_t)y * width + x;
            if (saturations[i] > limit)
                desaturate(texels[i].f, limit / saturations[i], weights);
        }
    }
}

static weft_status convert(weft_texture *texture, const chromaticities *primaries,
                           bool is_subsampled, weft_error *error) {
    weft_vec4 *texels = (weft_vec4 *)texture->data;
    int width = (int)texture->desc.width, height = (int)texture->desc.height;
    float weights[3];
    if (!luminance_weights(primaries, weights))
        return weft_fail(error, WEFT_ERROR_MALFORMED,
                         "the EXR file's chromaticities do not make a colour space");
    if (is_subsampled)
        upsample_chroma(texels, width, height);
    for (size_t i = 0; i < (size_t)width * height; i++)
        convert_texel(texels[i].f, weights);
    if (!is_subsampled)
        return WEFT_OK;
    float *saturations = weft_alloc_dirty(texture->context, (size_t)width * height, sizeof(float));
    if (!saturations)
        return weft_out_of_memory(texture->context, "the EXR file", error);
    limit_ringing(texels, width, height, weights, saturations);
    weft_free(texture->context, saturations);
    return WEFT_OK;
}

weft_status weft_luminance_chroma_to_rgb(weft_texture *texture, const chromaticities *primaries,
                                         bool is_subsampled, weft_error *error) {
    static const chromaticities rec709 = {
        {0.64f, 0.33f}, {0.30f, 0.60f}, {0.15f, 0.06f}, {0.3127f, 0.3290f}};
    float_mode mode = weft_float_mode_enter(DENORMALS_KEEP);
    weft_status status = convert(texture, primaries ? primaries : &rec709, is_subsampled, error);
    weft_float_mode_leave(mode);
    return status;
}
