/*
 * The readers of IDN tables. A refusal must be explained. What is accepted must be fit to store,
 * and is then tried on labels that are made of its own code points.
 */

#include "../fuzz.h"
#include "operate/idn/draft.h"

#define LABELS 16

static void
count_remark(size_t line, const char *text, void *data)
{
    fuzz_require(*text != '\0', "an empty remark on line %zu", line);
    ++*(size_t *) data;
}

/* A rewrite joins two variants, so both its sides must come to the same. */
static void
check_rewrites(const epp_idn_rules_t *rules)
{
    uint32_t points[2][EPP_IDN_MAX_INDEX];
    size_t work = 0;

    for (size_t i = 0; i < rules->n_rewrites; i++) {
        const Epp__IdnRewrite *rewrite = rules->rewrites[i];
        epp_word_t from =
            epp_idn_rewrite(rules, (epp_word_t){rewrite->from, rewrite->n_from}, points[0], &work);
        epp_word_t to =
            epp_idn_rewrite(rules, (epp_word_t){rewrite->to, rewrite->n_to}, points[1], &work);

        fuzz_require(from.n == to.n && epp_word_has_at(from, 0, to), "rewrite %zu is lost", i);
    }
}

static void
try_labels(epp_arena_t *arena, const epp_idn_rules_t *rules)
{
    uint32_t points[EPP_IDN_MAX_LABEL];
    unsigned seed = 1;

    for (size_t i = 0; i < LABELS; i++) {
        epp_word_t label = {points, i == 0 ? EPP_IDN_MAX_LABEL : 1 + i / 2};

        for (size_t j = 0; j < label.n; j++) {
            points[j] = rules->known[(size_t) rand_r(&seed) % rules->n_known];
        }

        const char *fault = epp_idn_judge(arena, rules, label).fault;

        fuzz_require(fault == NULL || strlen(fault) <= 32, "\"%s\" is too long for a check", fault);
        epp_idn_index_label(arena, rules, label);
    }
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    epp_arena_t arena = {0};
    size_t remarks = 0;
    uint32_t listed;
    const epp_idn_rules_t *rules = epp_idn_read(&arena, (epp_bytes_t){(const char *) data, size},
                                                &(epp_observer_t){count_remark, &remarks}, &listed);

    fuzz_require(rules != NULL || remarks > 0, "a refusal without a remark");

    if (rules != NULL) {
        rules = epp_record_copy(&arena, rules);
        fuzz_require(epp_idn_cache.is_sound(rules), "a worker would refuse the table");
        check_rewrites(rules);
        try_labels(&arena, rules);
    }

    epp_arena_free(&arena);

    return 0;
}
