/* Index labels (RFC 7940 8.5). They are stored, so what a table makes of a label never changes. */

#include "extensions/idn/rules.h"

/* A hostile table could count in binary. Real ones need about one for each code point. */
#define MAX_REWRITINGS 256

static const Epp__IdnRewrite *
rewrite_at_end(const epp_idn_rules_t *rules, epp_word_t word)
{
    for (size_t i = 0; i < rules->n_rewrites; i++) {
        const Epp__IdnRewrite *rewrite = rules->rewrites[i];

        if (rewrite->n_from <= word.n
            && epp_word_has_at(word, word.n - rewrite->n_from,
                               (epp_word_t){rewrite->from, rewrite->n_from})) {
            return rewrite;
        }
    }

    return NULL;
}

/* Code points move from a stack to the result, and what a rule makes goes back on the stack. */
epp_word_t
epp_idn_rewrite(const epp_idn_rules_t *rules, epp_word_t word, uint32_t *out, size_t *work)
{
    uint32_t stack[2 * EPP_IDN_MAX_INDEX];
    epp_word_t result = {out, 0};
    size_t depth = 0;

    for (size_t i = word.n < EPP_IDN_MAX_INDEX ? word.n : EPP_IDN_MAX_INDEX; i > 0; i--) {
        const uint32_t *fold = epp_idn_row(rules->folds, rules->n_folds, 2, word.points[i - 1]);

        stack[depth++] =
            fold != NULL && fold[0] == word.points[i - 1] ? fold[1] : word.points[i - 1];
    }

    for (int left = MAX_REWRITINGS; depth > 0 && result.n < EPP_IDN_MAX_INDEX;) {
        out[result.n++] = stack[--depth];
        *work += rules->n_rewrites;

        const Epp__IdnRewrite *rewrite = left > 0 ? rewrite_at_end(rules, result) : NULL;

        if (rewrite != NULL && depth + rewrite->n_to <= epp_countof(stack)) {
            left--;
            result.n -= rewrite->n_from;

            for (size_t i = rewrite->n_to; i > 0; i--) {
                stack[depth++] = rewrite->to[i - 1];
            }
        }
    }

    return result;
}

const char *
epp_idn_index_label(epp_arena_t *arena, const epp_idn_rules_t *rules, epp_word_t label)
{
    uint32_t index[EPP_IDN_MAX_INDEX];

    if (rules->n_folds + rules->n_rewrites == 0
        || (!rules->ascii_variants && epp_word_is_ascii(label))) {
        return NULL;
    }

    /* So one script's table has no say on the labels of another. */
    for (size_t i = 0; i < label.n; i++) {
        if (epp_idn_range(rules->known, rules->n_known, 2, label.points[i]) == NULL) {
            return NULL;
        }
    }

    return epp_idn_utf8(arena, epp_idn_rewrite(rules, label, index, &(size_t){0}));
}
