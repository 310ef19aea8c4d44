/*
 * Matching the rules of RFC 7940 section 6, without backtracking. A label has at most 64 places
 * between and around its code points, so a set of them is a word, and a node takes the places where
 * it may start to those where it may end. What is repeated or shared is worked out once for each
 * start, so no nesting multiplies the cost.
 */

#include "extensions/idn/rules.h"

#define MAX_STEPS ((size_t) 1 << 19) /* for one label in one table: a few milliseconds */

typedef uint64_t places_t;

#define PLACE(i) ((places_t) 1 << (i))

struct epp_idn_memo_s {
    places_t known;            /* the starts that have been worked out */
    places_t *ends;            /* for each of those */
    size_t anchor, anchor_end; /* as they were then */
    places_t members;          /* of a class: the places before them, and the last place */
};

static places_t advance(epp_idn_matcher_t *matcher, uint32_t number, places_t starts);

static places_t
class_members(epp_idn_matcher_t *matcher, uint32_t number)
{
    const epp_idn_node_t *node = matcher->rules->nodes[number];
    epp_idn_memo_t *memo = &matcher->memos[number];
    const epp_word_t label = matcher->label;

    if (memo->members == 0) {
        memo->members = PLACE(label.n);
        matcher->steps += label.n;

        for (size_t i = 0; i < label.n; i++) {
            if (epp_idn_range(node->items, node->n_items, 2, label.points[i]) != NULL) {
                memo->members |= PLACE(i);
            }
        }
    }

    return memo->members & ~PLACE(label.n);
}

static places_t
advance_literal(epp_idn_matcher_t *matcher, const epp_idn_node_t *node, places_t starts)
{
    places_t ends = 0;

    for (; starts != 0; starts &= starts - 1, matcher->steps++) {
        size_t at = (size_t) __builtin_ctzll(starts);

        if (epp_word_has_at(matcher->label, at, (epp_word_t){node->items, node->n_items})) {
            ends |= PLACE(at + node->n_items);
        }
    }

    return ends;
}

static places_t
advance_remembered(epp_idn_matcher_t *matcher, uint32_t number, places_t starts)
{
    epp_idn_memo_t *memo = &matcher->memos[number];
    places_t ends = 0;

    if (memo->ends == NULL) {
        memo->ends = epp_alloc(matcher->arena, (matcher->label.n + 1) * sizeof(*memo->ends));
    }

    if (matcher->rules->nodes[number]->anchored
        && (memo->anchor != matcher->anchor || memo->anchor_end != matcher->anchor_end)) {
        memo->known = 0;
        memo->anchor = matcher->anchor;
        memo->anchor_end = matcher->anchor_end;
    }

    for (; starts != 0; starts &= starts - 1, matcher->steps++) {
        int at = __builtin_ctzll(starts);

        if ((memo->known & PLACE(at)) == 0) {
            memo->ends[at] = advance(matcher, number, PLACE(at));
            memo->known |= PLACE(at);
        }

        ends |= memo->ends[at];
    }

    return ends;
}

static places_t
advance_repeated(epp_idn_matcher_t *matcher, const epp_idn_node_t *node, places_t starts)
{
    uint32_t times = 0;

    for (; times < node->min && starts != 0; times++) {
        starts = advance_remembered(matcher, node->items[0], starts);
    }

    places_t ends = starts;

    for (; times < node->max && starts != 0; times++) {
        starts = advance_remembered(matcher, node->items[0], starts) & ~ends;
        ends |= starts;
    }

    return ends;
}

static places_t
advance(epp_idn_matcher_t *matcher, uint32_t number, places_t starts)
{
    const epp_idn_node_t *node = matcher->rules->nodes[number];
    places_t ends = 0;

    if (++matcher->steps > MAX_STEPS) {
        return 0;
    }

    switch (node->op) {
    case EPP_IDN_CLASS:
        return (starts & class_members(matcher, number)) << 1;
    case EPP_IDN_LITERAL:
        return advance_literal(matcher, node, starts);
    case EPP_IDN_START:
        return starts & PLACE(0);
    case EPP_IDN_END:
        return starts & PLACE(matcher->label.n);
    case EPP_IDN_ANCHOR:
        return (starts & PLACE(matcher->anchor)) != 0 ? PLACE(matcher->anchor_end) : 0;
    case EPP_IDN_SERIES:
        for (size_t i = 0; i < node->n_items && starts != 0; i++) {
            starts = advance(matcher, node->items[i], starts);
        }
        return starts;
    case EPP_IDN_CHOICE:
        for (size_t i = 0; i < node->n_items; i++) {
            ends |= advance(matcher, node->items[i], starts);
        }
        return ends;
    default:
        return advance_repeated(matcher, node, starts);
    }
}

bool
epp_idn_matches(epp_idn_matcher_t *matcher, uint32_t rule)
{
    size_t n_nodes = matcher->rules->n_nodes;
    places_t last = PLACE(matcher->label.n);

    if (rule > n_nodes) {
        return false;
    }

    if (matcher->memos == NULL) {
        matcher->memos = epp_calloc(matcher->arena, n_nodes * sizeof(*matcher->memos));
    }

    return advance(matcher, rule - 1, last | (last - 1)) != 0;
}

bool
epp_idn_gave_up(const epp_idn_matcher_t *matcher)
{
    return matcher->steps > MAX_STEPS;
}
