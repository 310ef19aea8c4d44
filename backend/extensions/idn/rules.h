/* A compiled IDN table, and what it says of a label (RFC 7940 section 8). */

#ifndef EPP_IDN_RULES_H
#define EPP_IDN_RULES_H

#include "store/cache.h"

#define EPP_IDN_MAX_LABEL 63
#define EPP_IDN_MAX_POINT 0x10FFFF
#define EPP_IDN_MAX_SEQUENCE 32 /* code points */
#define EPP_IDN_MAX_SEQUENCES 4096
#define EPP_IDN_MAX_NODES 4096
#define EPP_IDN_MAX_ACTIONS 1024
#define EPP_IDN_MAX_REWRITES 1024
#define EPP_IDN_MAX_INDEX 128 /* code points; the rest of an index label is cut off */

/* No label has more places, so no count above this differs from it. */
#define EPP_IDN_MANY (EPP_IDN_MAX_LABEL + 1)

typedef Epp__IdnRules epp_idn_rules_t;
typedef Epp__IdnNode epp_idn_node_t;

/* The numbers of these two are stored. */
typedef enum {
    EPP_IDN_CLASS,   /* items: the first and the last code point of each range, in order */
    EPP_IDN_LITERAL, /* items: code points */
    EPP_IDN_START,
    EPP_IDN_END,
    EPP_IDN_ANCHOR,
    EPP_IDN_SERIES, /* from here on, items are nodes */
    EPP_IDN_CHOICE,
    EPP_IDN_REPEAT, /* of one node, from min to max times */
    EPP_IDN_OPS
} epp_idn_op_t;

typedef enum {
    EPP_IDN_ALWAYS,
    EPP_IDN_ANY_VARIANT,
    EPP_IDN_ALL_VARIANTS,
    EPP_IDN_ONLY_VARIANTS
} epp_idn_trigger_t;

/* Code points. */
typedef struct {
    const uint32_t *points;
    size_t n;
} epp_word_t;

bool epp_word_is_ascii(epp_word_t word);
/* Whether "part" stands in "word" at that place. */
bool epp_word_has_at(epp_word_t word, size_t at, epp_word_t part);

/* ---- rules.c ---- */

extern const epp_cache_class_t epp_idn_cache;

/* In rows of "width" numbers that are in order: the last that starts at or below the code point. */
const uint32_t *epp_idn_row(const uint32_t *rows, size_t n_numbers, size_t width, uint32_t point);
/* The same for rows that start with a range, which must hold it. */
const uint32_t *epp_idn_range(const uint32_t *rows, size_t n_numbers, size_t width, uint32_t point);

/* ---- match.c ---- */

typedef struct epp_idn_memo_s epp_idn_memo_t;

/* Zeroed but for the first three, it is ready. */
typedef struct {
    epp_arena_t *arena;
    const epp_idn_rules_t *rules;
    epp_word_t label;

    size_t anchor, anchor_end;
    epp_idn_memo_t *memos;
    size_t steps;
} epp_idn_matcher_t;

/* Whether a rule matches anywhere in the label, with the anchor as it is set. */
bool epp_idn_matches(epp_idn_matcher_t *matcher, uint32_t rule);
/* It has taken too long, and its answers mean nothing. */
bool epp_idn_gave_up(const epp_idn_matcher_t *matcher);

/* ---- label.c ---- */

/* The first label of a name. False if it is no label, or starts with xn-- and does not decode. */
bool epp_idn_decode(epp_arena_t *arena, const char *name, epp_word_t *label);
const char *epp_idn_utf8(epp_arena_t *arena, epp_word_t word);

typedef struct {
    const char *fault; /* in at most 32 characters; NULL if the label is valid */
    size_t reached;    /* how many of its code points were taken */
} epp_idn_verdict_t;

epp_idn_verdict_t epp_idn_judge(epp_arena_t *arena, const epp_idn_rules_t *rules, epp_word_t label);

/* ---- index.c ---- */

/*
 * Rewrites a word until no rule applies, into EPP_IDN_MAX_INDEX code points at "out". It adds to
 * *work how many times it may have tried a rule.
 */
epp_word_t epp_idn_rewrite(const epp_idn_rules_t *rules, epp_word_t word, uint32_t *out,
                           size_t *work);
/* What a label shares with its variants (8.5), in UTF-8; NULL if the table gives it none. */
const char *epp_idn_index_label(epp_arena_t *arena, const epp_idn_rules_t *rules, epp_word_t label);

#endif
