/* Whether a label is valid in a table: RFC 7940 8.1 and 8.3. */

#include <idn2.h>
#include <unistr.h>

#include "extensions/idn/rules.h"

/* The reflexive variants of a label's code points. */
typedef struct {
    uint32_t types;
    bool unmapped; /* some code point has none */
} variants_t;

bool
epp_idn_decode(epp_arena_t *arena, const char *name, epp_word_t *label)
{
    size_t len = strcspn(name, ".");
    uint32_t *decoded = NULL;

    if (len == 0 || len > EPP_IDN_MAX_LABEL) {
        return false;
    }

    uint32_t *points = epp_alloc(arena, len * sizeof(*points));

    *label = (epp_word_t){points, 0};

    if (strncmp(name, "xn--", 4) != 0) {
        for (; label->n < len; label->n++) {
            points[label->n] = (unsigned char) name[label->n];
        }

    } else if (idn2_to_unicode_8z4z(epp_memdup(arena, name, len), &decoded, 0) == IDN2_OK) {
        for (; label->n < len && decoded[label->n] != 0; label->n++) {
            points[label->n] = decoded[label->n];
        }

        idn2_free(decoded);
    }

    return label->n > 0;
}

const char *
epp_idn_utf8(epp_arena_t *arena, epp_word_t word)
{
    char *text = epp_alloc(arena, 4 * word.n + 1), *end = text;

    for (size_t i = 0; i < word.n; i++) {
        int len = u8_uctomb((uint8_t *) end, word.points[i], 4);

        end += len > 0 ? len : 0;
    }

    *end = '\0';

    return text;
}

static bool
holds(epp_idn_matcher_t *matcher, uint32_t when, uint32_t not_when)
{
    return (when == 0 || epp_idn_matches(matcher, when))
           && (not_when == 0 || !epp_idn_matches(matcher, not_when));
}

/* Takes the "n" code points at the anchor, if their context lets it. */
static bool
take(epp_idn_matcher_t *matcher, uint32_t number, size_t n, variants_t *variants)
{
    const Epp__IdnUse *use = matcher->rules->uses[number];

    matcher->anchor_end = matcher->anchor + n;

    if (!holds(matcher, use->when, use->not_when)) {
        return false;
    }

    for (size_t i = 0; i < use->n_reflexive; i++) {
        if (holds(matcher, use->reflexive[i]->when, use->reflexive[i]->not_when)) {
            variants->types |= use->reflexive[i]->type;
            return true;
        }
    }

    variants->unmapped = true;

    return true;
}

/* The longest that fits at the anchor. Gives what is wrong, as a format for the code point. */
static const char *
take_next(epp_idn_matcher_t *matcher, variants_t *variants)
{
    const epp_idn_rules_t *rules = matcher->rules;
    const uint32_t *range = epp_idn_range(rules->repertoire, rules->n_repertoire, 3,
                                          matcher->label.points[matcher->anchor]);
    bool listed = range != NULL;

    for (size_t i = 0; i < rules->n_sequences; i++) {
        const Epp__IdnSequence *sequence = rules->sequences[i];

        if (epp_word_has_at(matcher->label, matcher->anchor,
                            (epp_word_t){sequence->points, sequence->n_points})) {
            if (take(matcher, sequence->use, sequence->n_points, variants)) {
                return NULL;
            }

            listed = true;
        }
    }

    return range != NULL && take(matcher, range[2], 1, variants) ? NULL
           : listed                                              ? "U+%04X is not allowed there"
                                                                 : "U+%04X is not in the IDN table";
}

/* 7.2.1 */
static bool
is_triggered(const Epp__IdnAction *action, variants_t variants)
{
    bool any = (variants.types & action->types) != 0;
    bool all = any && (variants.types & ~action->types) == 0;

    switch (action->trigger) {
    case EPP_IDN_ANY_VARIANT:
        return any;
    case EPP_IDN_ALL_VARIANTS:
        return all;
    case EPP_IDN_ONLY_VARIANTS:
        return all && !variants.unmapped;
    default:
        return true;
    }
}

static bool
is_refused(epp_idn_matcher_t *matcher, variants_t variants)
{
    for (size_t i = 0; i < matcher->rules->n_actions; i++) {
        const Epp__IdnAction *action = matcher->rules->actions[i];

        if (is_triggered(action, variants) && holds(matcher, action->match, action->not_match)) {
            return action->refuses;
        }
    }

    return false;
}

epp_idn_verdict_t
epp_idn_judge(epp_arena_t *arena, const epp_idn_rules_t *rules, epp_word_t label)
{
    epp_idn_matcher_t matcher = {.arena = arena, .rules = rules, .label = label};
    epp_idn_verdict_t verdict = {0};
    variants_t variants = {0};

    while (verdict.reached < label.n && verdict.fault == NULL) {
        matcher.anchor = verdict.reached;

        const char *fault = take_next(&matcher, &variants);

        if (fault != NULL) {
            verdict.fault = epp_format(arena, fault, (unsigned) label.points[verdict.reached]);
        } else {
            verdict.reached = matcher.anchor_end;
        }
    }

    if (verdict.fault == NULL && is_refused(&matcher, variants)) {
        verdict.fault = "Breaks a rule of the IDN table";
    }

    if (epp_idn_gave_up(&matcher)) {
        verdict.fault = "Too complex for the IDN table";
    }

    return verdict;
}
