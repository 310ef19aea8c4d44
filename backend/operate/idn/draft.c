/* What the readers of tables collect, and how it becomes a record. */

#include "operate/idn/draft.h"

#include <openssl/sha.h>
#include <stdlib.h>

#include "core/file.h"
#include "core/text.h"

#define MAX_PACKED ((size_t) 2 << 20) /* so that it is one line of a dump, and quick to unpack */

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

static int
compare_rows(const void *a, const void *b)
{
    return (int) *(const uint32_t *) a - (int) *(const uint32_t *) b;
}

static void
order_repertoire(epp_idn_draft_t *draft)
{
    uint32_t *rows = (uint32_t *) draft->ranges.data;
    size_t n = draft->ranges.len / sizeof(*rows), kept = 0;

    if (n > 0) {
        qsort(rows, n / 3, 3 * sizeof(*rows), compare_rows);
    }

    for (size_t i = 0; i < n; i += 3) {
        if (kept > 0 && rows[kept - 2] + 1 == rows[i] && rows[kept - 1] == rows[i + 2]) {
            rows[kept - 2] = rows[i + 1];
        } else {
            memmove(rows + kept, rows + i, 3 * sizeof(*rows));
            kept += 3;
        }
    }

    draft->rules->repertoire = rows;
    draft->rules->n_repertoire = kept;
}

static void
order_sequences(epp_idn_draft_t *draft)
{
    epp_idn_rules_t *rules = draft->rules;

    rules->sequences = epp_alloc(draft->arena, draft->sequences.n * sizeof(Epp__IdnSequence *));

    for (size_t n = EPP_IDN_MAX_SEQUENCE; n > 1; n--) {
        for (uint32_t i = 0; i < draft->sequences.n; i++) {
            Epp__IdnSequence *sequence = draft->sequences.items[i].value;

            if (sequence->n_points == n) {
                rules->sequences[rules->n_sequences++] = sequence;
            }
        }
    }
}

const char *
epp_idn_id(epp_arena_t *arena, const epp_idn_rules_t *rules, char *id)
{
    epp_idn_rules_t nameless = *rules;
    uint8_t hash[SHA256_DIGEST_LENGTH];

    nameless.id = "";

    epp_bytes_t packed = epp_record_pack(arena, &nameless, 0);

    SHA256((const uint8_t *) packed.data, packed.len, hash);
    snprintf(id, EPP_IDN_ID_SIZE, "%s", epp_text_hex(arena, hash, sizeof(hash)));

    return id;
}

static void
finish(epp_idn_draft_t *draft)
{
    epp_idn_rules_t *rules = draft->rules;

    order_repertoire(draft);
    order_sequences(draft);
    rules->uses = (Epp__IdnUse **) draft->uses.data;
    rules->n_uses = draft->use_numbers.n;
    uset_addAll(draft->known, draft->listed);
    rules->known = epp_idn_set_ranges(draft, draft->known, &rules->n_known);
    epp_idn_compile_variants(draft);
    rules->id = epp_idn_id(draft->arena, rules, epp_alloc(draft->arena, EPP_IDN_ID_SIZE));
    draft->line = 0;

    if (draft->size == 0) {
        epp_idn_refuse(draft, "it lists no code point");
    } else if (epp__idn_rules__get_packed_size(rules) > MAX_PACKED) {
        epp_idn_refuse(draft, "it takes over %zu MB when compiled", MAX_PACKED >> 20);
    }
}

static void
read_any(epp_idn_draft_t *draft, epp_bytes_t file)
{
    char *text = epp_alloc(draft->arena, EPP_DECODED_SIZE(file.len));

    if ((draft->line = epp_file_decode(file, text)) != 0) {
        epp_idn_refuse(draft, EPP_NOT_TEXT);
    } else if (text[strspn(text, " \t\n")] == '<') {
        epp_idn_read_lgr(draft, file);
    } else {
        epp_idn_read_text(draft, text);
    }
}

epp_idn_rules_t *
epp_idn_read(epp_arena_t *arena, epp_bytes_t file, const epp_observer_t *observer, uint32_t *size)
{
    epp_idn_draft_t draft = {
        .arena = arena, .observer = observer, .rules = epp_record_new(arena, EPP_TYPE(idn_rules))};

    draft.ranges = draft.uses = draft.pairs = draft.sets = (epp_buffer_t){.arena = arena};
    draft.use_numbers = draft.sequences = (epp_map_t){.arena = arena};
    draft.listed = epp_idn_set(&draft);
    draft.known = epp_idn_set(&draft);
    read_any(&draft, file);

    if (draft.faults == 0) {
        finish(&draft);
    }

    for (size_t i = 0; i < draft.sets.len / sizeof(USet *); i++) {
        uset_close(((USet **) draft.sets.data)[i]);
    }

    *size = draft.size;

    return draft.faults == 0 ? draft.rules : NULL;
}
