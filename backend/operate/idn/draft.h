/* A table on its way from a file to its compiled form. */

#ifndef EPP_IDN_DRAFT_H
#define EPP_IDN_DRAFT_H

#include <unicode/uset.h>

#include "extensions/idn/rules.h"
#include "operate.h"

#define EPP_IDN_ID_SIZE 33

typedef struct {
    epp_arena_t *arena;
    const epp_observer_t *observer;
    size_t line; /* that is being read */
    size_t faults;

    epp_idn_rules_t *rules;
    uint32_t size;
    epp_buffer_t ranges, uses, pairs, sets;
    epp_map_t use_numbers, sequences;
    USet *listed, *known;
} epp_idn_draft_t;

/* Two words that are variants of each other. */
typedef struct {
    epp_word_t one, other;
    size_t line; /* 0 if it follows from others */
} epp_idn_pair_t;

/* ---- read.c ---- */

/* Reads a file in any of the formats. NULL if it has faults, of which the observer is told. */
epp_idn_rules_t *epp_idn_read(epp_arena_t *arena, epp_bytes_t file, const epp_observer_t *observer,
                              uint32_t *size);
/* What the id of a table must be. Returns "id". */
const char *epp_idn_id(epp_arena_t *arena, const epp_idn_rules_t *rules, char *id);

/* ---- draft.c ---- */

/* Tells the observer of the line in hand. Both give false; only the first counts as a fault. */
bool epp_idn_refuse(epp_idn_draft_t *draft, const char *format, ...) EPP_PRINTF(2);
bool epp_idn_remark(epp_idn_draft_t *draft, const char *format, ...) EPP_PRINTF(2);

/* Reads 4 to 6 hexadecimal digits, and moves on past them; false if they are no code point. */
bool epp_idn_read_point(const char **text, uint32_t *point);
/* An empty set that lives as long as the draft. */
USet *epp_idn_set(epp_idn_draft_t *draft);
/* The first and the last code point of each of its ranges. */
uint32_t *epp_idn_set_ranges(epp_idn_draft_t *draft, const USet *set, size_t *n);

/* These add to the repertoire, and give false if it has that already. "use" may be NULL. */
bool epp_idn_list_range(epp_idn_draft_t *draft, uint32_t first, uint32_t last, Epp__IdnUse *use);
bool epp_idn_list_word(epp_idn_draft_t *draft, epp_word_t word, Epp__IdnUse *use);
void epp_idn_relate(epp_idn_draft_t *draft, epp_word_t one, epp_word_t other);

/* ---- text.c, lgr.c and variants.c ---- */

/* A list of code points, RFC 4290 or RFC 3743. It cuts the text up. */
void epp_idn_read_text(epp_idn_draft_t *draft, char *text);
/* RFC 7940. */
void epp_idn_read_lgr(epp_idn_draft_t *draft, epp_bytes_t file);
/* Turns the pairs into folds and rewrites. */
void epp_idn_compile_variants(epp_idn_draft_t *draft);

#endif
