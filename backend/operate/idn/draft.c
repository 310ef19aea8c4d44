/* What the readers of tables collect. */

#include "operate/idn/draft.h"

#include <stdlib.h>

#include "core/text.h"

static void
tell(epp_idn_draft_t *draft, const char *format, va_list args)
{
    draft->observer->remark(draft->line, epp_vformat(draft->arena, format, args),
                            draft->observer->data);
}

bool
epp_idn_refuse(epp_idn_draft_t *draft, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    tell(draft, format, args);
    va_end(args);
    draft->faults++;

    return false;
}

bool
epp_idn_remark(epp_idn_draft_t *draft, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    tell(draft, format, args);
    va_end(args);

    return false;
}

bool
epp_idn_read_point(const char **text, uint32_t *point)
{
    size_t len = strspn(*text, EPP_DIGITS "ABCDEFabcdef");

    if (len < 4 || len > 6 || strspn(*text, EPP_DIGITS EPP_LETTERS) > len) {
        return false;
    }

    *point = (uint32_t) strtoul(*text, NULL, 16);
    *text += len;

    return *point > 0 && *point <= EPP_IDN_MAX_POINT;
}

USet *
epp_idn_set(epp_idn_draft_t *draft)
{
    USet *set = uset_openEmpty();

    if (set == NULL) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }

    epp_buffer_add(&draft->sets, (const void *) &set, sizeof(USet *));

    return set;
}

uint32_t *
epp_idn_set_ranges(epp_idn_draft_t *draft, const USet *set, size_t *n)
{
    *n = 2 * (size_t) uset_getItemCount(set);

    uint32_t *ranges = epp_alloc(draft->arena, *n * sizeof(*ranges));

    for (size_t i = 0; i < *n; i += 2) {
        UErrorCode error = U_ZERO_ERROR;

        uset_getItem(set, (int32_t) (i / 2), (UChar32 *) &ranges[i], (UChar32 *) &ranges[i + 1],
                     NULL, 0, &error);
    }

    return ranges;
}

/* A table has thousands of code points, and a handful of ways to use them. */
static uint32_t
number_use(epp_idn_draft_t *draft, Epp__IdnUse *use)
{
    use = use != NULL ? use : epp_record_new(draft->arena, EPP_TYPE(idn_use));

    epp_bytes_t packed = epp_record_pack(draft->arena, use, 0);
    const char *key = epp_text_hex(draft->arena, packed.data, packed.len);
    uint32_t *number = epp_map_get(&draft->use_numbers, key);

    if (number == NULL) {
        number = epp_alloc(draft->arena, sizeof(*number));
        *number = draft->use_numbers.n;
        epp_map_add(&draft->use_numbers, key, number);
        epp_buffer_add(&draft->uses, (const void *) &use, sizeof(Epp__IdnUse *));
    }

    return *number;
}

static void
know(epp_idn_draft_t *draft, epp_word_t word)
{
    for (size_t i = 0; i < word.n; i++) {
        uset_add(draft->known, (UChar32) word.points[i]);
    }
}

bool
epp_idn_list_range(epp_idn_draft_t *draft, uint32_t first, uint32_t last, Epp__IdnUse *use)
{
    USet *range = uset_open((UChar32) first, (UChar32) last);
    bool is_new = range != NULL && uset_containsNone(draft->listed, range);

    uset_close(range);

    if (is_new) {
        uint32_t row[] = {first, last, number_use(draft, use)};

        uset_addRange(draft->listed, (UChar32) first, (UChar32) last);
        epp_buffer_add(&draft->ranges, row, sizeof(row));
        draft->size += last - first + 1;
    }

    return is_new;
}

bool
epp_idn_list_word(epp_idn_draft_t *draft, epp_word_t word, Epp__IdnUse *use)
{
    if (word.n == 1) {
        return epp_idn_list_range(draft, *word.points, *word.points, use);
    }

    const char *key = epp_text_hex(draft->arena, word.points, word.n * sizeof(*word.points));

    if (epp_map_get(&draft->sequences, key) != NULL) {
        return false;
    }

    if (draft->sequences.n == EPP_IDN_MAX_SEQUENCES) {
        epp_idn_refuse(draft, "a table has at most %d sequences", EPP_IDN_MAX_SEQUENCES);
    }

    Epp__IdnSequence *sequence = epp_record_new(draft->arena, EPP_TYPE(idn_sequence));

    sequence->points = (uint32_t *) word.points;
    sequence->n_points = word.n;
    sequence->use = number_use(draft, use);
    epp_map_add(&draft->sequences, key, sequence);
    know(draft, word);
    draft->size++;

    return true;
}

void
epp_idn_relate(epp_idn_draft_t *draft, epp_word_t one, epp_word_t other)
{
    if (one.n != other.n || !epp_word_has_at(one, 0, other)) {
        epp_buffer_add(&draft->pairs, &(epp_idn_pair_t){one, other, draft->line},
                       sizeof(epp_idn_pair_t));
        know(draft, other);
        draft->rules->ascii_variants |= epp_word_is_ascii(one) || epp_word_is_ascii(other);
    }
}
