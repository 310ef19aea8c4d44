/* Reading a table in whichever format it has, and making a record of the draft. */

#include <openssl/sha.h>
#include <stdlib.h>

#include "core/file.h"
#include "core/text.h"
#include "operate/idn/draft.h"

#define MAX_PACKED ((size_t) 2 << 20) /* so that it is one line of a dump, and quick to unpack */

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
