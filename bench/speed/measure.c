#include "speed/measure.h"

#include <math.h>

#include "format/decode.h"

/* The contestants of one race. The peers follow Weft's. */
enum { WEFT, AVX2, ONE_THREAD, TWO_THREADS, LARGE, FIRST_PEER };

enum { HOPELESS = 3, STARTUP_RUNS = 21 };

/* An ulp here is 1/255, the unit in the last place of an 8-bit channel. */
#define ROUNDING_ULPS 0.5
/* A small wrong patch hardly moves the mean, so pixels that are far off are counted too. */
#define OUTLIER_ULPS 24
#define MAX_OUTLIER_FRACTION 0.002

typedef struct distance {
    double mean, outlier_fraction;
} distance;

static double channel_ulps(const job *work, const uint8_t *picture, size_t index) {
    bool is_float = work->format == WEFT_FORMAT_R32G32B32A32_FLOAT;
    return is_float ? 255.0 * ((const float *)picture)[index] : picture[index];
}

static distance compare_pictures(const job *work, const uint8_t *a, const uint8_t *b) {
    size_t count = (size_t)work->width * work->height * 4, far = 0;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        double ulps = fabs(channel_ulps(work, a, i) - channel_ulps(work, b, i));
        sum += ulps;
        far += ulps > OUTLIER_ULPS;
    }
    return (distance){sum / (double)count, (double)far / (double)count};
}

static bool write_to_file(void *file, const void *data, size_t size) {
    return fwrite(data, 1, size, file) == size;
}

static void save_png(const char *path, const job *work, const uint8_t *picture) {
    weft_texture_desc desc = {.format = work->format,
                              .width = work->width,
                              .height = work->height,
                              .data = picture,
                              .size = picture_bytes(work)};
    weft_context *context;
    weft_texture *texture;
    weft_error error;
    FILE *file = create_file(path);
    /* With one thread, it starts none, and this process stays safe to fork. */
    if (weft_context_create(&(weft_context_desc){.threads = 1}, &context, &error) ||
        weft_texture_create(context, &desc, &texture, &error) ||
        weft_texture_save(texture, WEFT_FILE_PNG, write_to_file, file, &error))
        die("%s: %s", path, error.message);
    close_file(file, path);
    weft_texture_destroy(texture);
    weft_context_destroy(context);
}

static uint8_t *take_picture(const race_setup *setup, const workload *load, const job *work,
                             const contestant *player) {
    uint8_t *picture = fetch_picture(player);
    if (setup->picture_folder) {
        char *path = printed("%s/%s.%s.png", setup->picture_folder, load->name, player->name);
        save_png(path, work, picture);
        free(path);
    }
    return picture;
}

static void judge_picture(const race_setup *setup, const job *work, const contestant *players,
                          measurement *result) {
    uint8_t *ours = take_picture(setup, result->load, work, &players[WEFT]);
    for (size_t i = 0; i < setup->peers.count; i++) {
        if (!players[FIRST_PEER + i].process)
            continue;
        uint8_t *theirs = take_picture(setup, result->load, work, &players[FIRST_PEER + i]);
        distance apart = compare_pictures(work, ours, theirs);
        result->difference = fmin(result->difference, apart.mean);
        result->is_right |= apart.mean <= ROUNDING_ULPS + result->load->tolerance &&
                            apart.outlier_fraction <= MAX_OUTLIER_FRACTION;
        free(theirs);
    }
    free(ours);
}

/* The targets, one and a half times the decoded textures, and 32 MB. */
static double memory_bound(const job *work) {
    size_t targets = picture_bytes(work) * (work->samples > 1 ? 1 + work->samples : 1);
    if (work->kind == JOB_MESH)
        targets += sizeof(float) * work->width * work->height * work->samples;
    size_t textures = 0;
    for (uint32_t i = 0; i < work->texture_count; i++) {
        weft_texture_desc desc = work->textures[i].desc;
        textures += texture_bytes(desc, weft_decoded_format(weft_format_info(desc.format))->format);
    }
    return (double)targets + 1.5 * (double)textures + 32e6;
}

static contestant start_with_threads(driver weft, uint32_t threads, const job *work) {
    weft.settings.threads = threads;
    return start_contestant(&weft, work);
}

static contestant start_large(const driver *weft, job work) {
    work.width = (uint32_t)lround(work.width * sqrt(10));
    work.height = (uint32_t)lround(work.height * sqrt(10));
    return start_contestant(weft, &work);
}

static double fastest_peer_ms(const contestant *players, size_t count) {
    double least = INFINITY;
    for (size_t i = FIRST_PEER; i < count; i++)
        least = fmin(least, players[i].score.frame_ms);
    return least;
}

/* A peer that is far behind another cannot change a ratio, so it gets no more turns. */
static void race(contestant *players, size_t count, uint32_t rounds) {
    for (uint32_t round = 0; round < rounds; round++) {
        double hopeless_ms = HOPELESS * fastest_peer_ms(players, count);
        for (size_t i = 0; i < count; i++)
            if (players[i].process && (i < FIRST_PEER || players[i].score.frame_ms <= hopeless_ms))
                take_turn(&players[i]);
    }
}

measurement measure(const race_setup *setup, const workload *load) {
    job work = make_job(load);
    size_t count = FIRST_PEER + setup->peers.count;
    contestant players[FIRST_PEER + MAX_PEERS] = {0};
    players[WEFT] = start_contestant(&setup->weft, &work);
    if (load->is_scaled) {
        players[ONE_THREAD] = start_with_threads(setup->weft, 1, &work);
        players[TWO_THREADS] = start_with_threads(setup->weft, 2, &work);
        players[LARGE] = start_large(&setup->weft, work);
    }
    if (load->is_lit && !setup->weft.settings.isa && weft_isa_available(WEFT_ISA_AVX2)) {
        driver narrower = setup->weft;
        narrower.settings.isa = WEFT_ISA_AVX2;
        players[AVX2] = start_contestant(&narrower, &work);
    }
    for (size_t i = FIRST_PEER; i < count; i++) {
        const driver *peer = &setup->peers.items[i - FIRST_PEER];
        players[i] = !load->has_patches || can_tessellate(peer)
                         ? start_contestant(peer, &work)
                         : (contestant){.score = {"without tessellation", INFINITY, INFINITY}};
    }

    race(players, count, setup->rounds);

    measurement result = {.load = load,
                          .weft = players[WEFT].score,
                          .avx2_frame_ms = players[AVX2].score.frame_ms,
                          .peer_frame_ms = fastest_peer_ms(players, count),
                          .peer_first_ms = INFINITY,
                          .difference = INFINITY,
                          .memory_bound = memory_bound(&work)};
    if (load->is_scaled) {
        result.two_thread_gain =
            players[ONE_THREAD].score.frame_ms / players[TWO_THREADS].score.frame_ms;
        result.large_cost = players[LARGE].score.frame_ms / 10 / result.weft.frame_ms;
    }
    for (size_t i = 0; i < setup->peers.count; i++) {
        result.peers[i] = players[FIRST_PEER + i].score;
        result.peer_first_ms = fmin(result.peer_first_ms, result.peers[i].first_ms);
    }
    judge_picture(setup, &work, players, &result);
    for (size_t i = 0; i < count; i++)
        if (players[i].process)
            stop_contestant(&players[i]);
    free_job(&work);
    return result;
}

static double time_program(const char *const *arguments) {
    double start = now_ms();
    if (!run_program(arguments, "/dev/null"))
        die("%s %s failed", arguments[0], arguments[1]);
    return now_ms() - start;
}

startup measure_startup(const char *program) {
    const char *shader = SHADER_FOLDER "/bilinear.asm";
    const char *texture = "t0=" SOURCE_FOLDER "/examples/weave.png";
    char *output = make_temporary(".png");
    const char *version[] = {program, "--version", NULL};
    const char *run[] = {program,  "run",   shader, "-b",   texture, "-b", "s0=linear,mirror",
                         "--size", "64x64", "-o",   output, NULL};
    double version_ms[STARTUP_RUNS], run_ms[STARTUP_RUNS];
    for (size_t i = 0; i < STARTUP_RUNS; i++) {
        version_ms[i] = time_program(version);
        run_ms[i] = time_program(run);
    }
    remove_temporary(output);
    return (startup){median(version_ms, STARTUP_RUNS), median(run_ms, STARTUP_RUNS)};
}
