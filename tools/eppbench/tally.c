/* Checking answers, counting them, and the report. */

#include <inttypes.h>
#include <jansson.h>
#include <stdarg.h>
#include <sys/param.h>

#include "bench.h"

#define MAX_QUOTED 200 /* bytes of a text of the server's */
#define STEPS 64       /* buckets for each doubling, so a percentile is at most 1.6% too high */

__attribute__((format(printf, 2, 3))) static void
note_failure(bench_t *bench, const char *format, ...)
{
    va_list args;

    if (bench->tally.failures++ == 0) {
        va_start(args, format);
        vsnprintf(bench->tally.first_failure, sizeof(bench->tally.first_failure), format, args);
        va_end(args);
    }
}

static size_t
bucket_of(int64_t latency)
{
    size_t doublings = 0;

    for (; latency >= INT64_C(2) * STEPS; latency >>= 1) {
        doublings++;
    }

    return doublings * STEPS + (size_t) latency;
}

static double
bucket_top(size_t bucket)
{
    size_t doublings = bucket < STEPS ? 0 : bucket / STEPS - 1;

    return (double) ((uint64_t) (bucket - doublings * STEPS + 1) << doublings);
}

static bool
says_available(const char *answer, bool available)
{
    const char *value = strstr(answer, "avail=");

    return value != NULL && value[6] != '\0' && value[7] != '\0'
           && strchr(available ? "1t" : "0f", value[7]) != NULL;
}

/* What is wrong with the answer, or NULL. It looks only for what any server must write. */
static const char *
fault_of(const bench_command_t *command, const char *answer, int code)
{
    if (code != command->code && code != command->other_code) {
        return "has another code";
    }

    if (code == 0) {
        return strstr(answer, "greeting") != NULL ? NULL : "is no greeting";
    }

    if (strstr(answer, command->cltrid) == NULL) {
        return "lacks the clTRID";
    }

    if (code == EPP_OK && strstr(answer, command->name) == NULL) {
        return "lacks the name";
    }

    return command->available < 0 || says_available(answer, command->available)
               ? NULL
               : "has the wrong availability";
}

/* The text of the first element of that name, which has no prefix in any known server. */
static epp_bytes_t
text_of(const char *answer, const char *opening)
{
    const char *start = strstr(answer, opening);

    start = start != NULL ? strchr(start, '>') : NULL;

    return start != NULL ? (epp_bytes_t){start + 1, MIN(strcspn(start + 1, "<"), MAX_QUOTED)}
                         : (epp_bytes_t){"", 0};
}

static void
note_wrong_answer(bench_t *bench, const bench_command_t *command, const char *answer, int code,
                  const char *fault)
{
    epp_bytes_t message = text_of(answer, "<msg"), reason = text_of(answer, "<reason");

    note_failure(bench, "the answer to %s %s: expected %d, got %d \"%.*s%s%.*s\"",
                 command->name[0] != '\0' ? command->name : "a command", fault, command->code, code,
                 (int) message.len, message.data, reason.len > 0 ? ": " : "", (int) reason.len,
                 reason.data);

    if (bench->todo.items != NULL) {
        bench->todo.items[bench->todo.n_again++] = command->item;
    }
}

static void
note_contest(bench_t *bench, int64_t number, bool won)
{
    if (number >= bench->n_contested) {
        bench->winners = bench_checked(realloc(bench->winners, (size_t) number + 1));
        memset(bench->winners + bench->n_contested, 0, (size_t) (number + 1 - bench->n_contested));
        bench->n_contested = number + 1;
    }

    bench->winners[number] += won && bench->winners[number] < UINT8_MAX;
}

void
bench_judge(bench_t *bench, const bench_command_t *command, const char *answer, int64_t latency)
{
    int code = bench->bare ? 0 : client_result(answer);
    const char *fault = bench->bare ? NULL : fault_of(command, answer, code);

    bench->tally.commands++;
    bench->tally.codes[code >= 0 && code <= EPP_SESSION_LIMIT ? code : 0]++;

    if (fault != NULL) {
        note_wrong_answer(bench, command, answer, code, fault);
    } else {
        bench->tally.right++;
        bench->tally.latencies[bucket_of(latency)]++;
    }

    if (command->contested >= 0 && !bench->bare) {
        note_contest(bench, command->contested, code == EPP_OK);
    }
}

/* In milliseconds. */
static double
percentile(const bench_tally_t *tally, double share)
{
    int64_t seen = 0;

    for (size_t i = 0; i < BENCH_BUCKETS && tally->right > 0; i++) {
        if ((double) (seen += tally->latencies[i]) >= share * (double) tally->right) {
            return bucket_top(i) / 1e6;
        }
    }

    return 0;
}

static void
print_json(const bench_t *bench, double seconds, double rate)
{
    const bench_tally_t *tally = &bench->tally;
    json_t *codes = bench_checked(json_object());
    char key[sizeof("-2147483648")];

    for (int code = EPP_OK; code <= EPP_SESSION_LIMIT; code++) {
        if (tally->codes[code] > 0) {
            snprintf(key, sizeof(key), "%d", code);
            json_object_set_new(codes, key, json_integer(tally->codes[code]));
        }
    }

    json_t *report = bench_checked(
        json_pack("{ss sI sf sI sf sf sf sf sI so}", "workload", bench->workload->name, "sessions",
                  (json_int_t) bench->n_sessions, "seconds", seconds, "commands",
                  (json_int_t) tally->commands, "rate", rate, "p50_ms", percentile(tally, 0.5),
                  "p99_ms", percentile(tally, 0.99), "p999_ms", percentile(tally, 0.999),
                  "failures", (json_int_t) tally->failures, "codes", codes));

    json_dumpf(report, stdout, JSON_REAL_PRECISION(6));
    putchar('\n');
    json_decref(report);
}

static void
print_text(const bench_t *bench, double seconds, double rate)
{
    const bench_tally_t *tally = &bench->tally;

    printf("%s: %" PRId64 " commands on %" PRId64 " sessions in %.1f s\n", bench->workload->name,
           tally->commands, bench->n_sessions, seconds);
    printf("rate      %.0f/s\n", rate);
    printf("latency   p50 %.2f ms, p99 %.2f ms, p99.9 %.2f ms\n", percentile(tally, 0.5),
           percentile(tally, 0.99), percentile(tally, 0.999));

    for (int code = EPP_OK; code <= EPP_SESSION_LIMIT; code++) {
        if (tally->codes[code] > 0) {
            printf("code %d %" PRId64 "\n", code, tally->codes[code]);
        }
    }

    printf("failures  %" PRId64 "\n", tally->failures);
}

void
bench_report(bench_t *bench)
{
    double seconds = (double) bench->tally.elapsed / BENCH_SECOND;

    for (int64_t i = 0; i < bench->n_contested; i++) {
        if (bench->winners[i] != 1) {
            note_failure(bench, "name %" PRId64 " of the drop had %d winners", i,
                         bench->winners[i]);
        }
    }

    (bench->json ? print_json : print_text)(bench, seconds, (double) bench->tally.right / seconds);

    if (bench->tally.failures > 0) {
        fprintf(stderr, "eppbench: the first failure: %s\n", bench->tally.first_failure);
    }
}
