/*
 * From pairs of variants to the rules that make index labels. Being a variant is taken to be
 * symmetric and transitive, and to hold in every context, so the rules may block more than the
 * table does.
 *
 * Single code points fold to the lowest of their set. A pair with a sequence becomes a rewrite.
 * Where two of those overlap, the two results are one more pair (Knuth and Bendix), so that it
 * does not matter how a label is cut into sequences (RFC 7940 8.2).
 */

#include <stdlib.h>

#include "operate/idn/draft.h"

#define MAX_PAIRS 20000 /* with sequences, that are looked at */
/* Tries of a rule. A thousand rules of two code points take a tenth of it. */
#define MAX_WORK 20000000

/* Completion need not end. Beyond these, what follows from overlaps is dropped. */
#define MAX_FOLLOWING_REWRITES 400
#define MAX_FOLLOWING_LENGTH 10
#define MAX_FOLLOWING_WORK (MAX_WORK / 4)

typedef struct {
    epp_idn_draft_t *draft;
    epp_buffer_t stated, following; /* pairs that wait */
    size_t work;
    bool incomplete;
} completion_t;

static uint32_t
lowest_of(uint32_t *lower, uint32_t point)
{
    while (lower[point] != 0) {
        uint32_t next = lower[point];

        lower[point] = lower[next] != 0 ? lower[next] : next;
        point = next;
    }

    return point;
}

/* Queues the pairs that are left. */
static void
make_folds(completion_t *completion, uint32_t *lower)
{
    epp_idn_draft_t *draft = completion->draft;
    const epp_idn_pair_t *pairs = (const epp_idn_pair_t *) draft->pairs.data;
    epp_idn_rules_t *rules = draft->rules;
    epp_buffer_t folds = {.arena = draft->arena};

    for (size_t i = 0; i < draft->pairs.len / sizeof(*pairs); i++) {
        if (pairs[i].one.n != 1 || pairs[i].other.n != 1) {
            epp_buffer_add(&completion->stated, &pairs[i], sizeof(*pairs));
            continue;
        }

        uint32_t one = lowest_of(lower, *pairs[i].one.points);
        uint32_t other = lowest_of(lower, *pairs[i].other.points);

        if (one != other) {
            lower[one > other ? one : other] = one > other ? other : one;
        }
    }

    for (size_t i = 0; i < rules->n_known; i += 2) {
        for (uint32_t point = rules->known[i]; point <= rules->known[i + 1]; point++) {
            if (lower[point] != 0) {
                uint32_t row[] = {point, lowest_of(lower, point)};

                epp_buffer_add(&folds, row, sizeof(row));
            }
        }
    }

    rules->folds = (uint32_t *) folds.data;
    rules->n_folds = folds.len / sizeof(*rules->folds);
}

static bool
contains(epp_word_t word, epp_word_t part)
{
    for (size_t at = 0; at < word.n; at++) {
        if (epp_word_has_at(word, at, part)) {
            return true;
        }
    }

    return false;
}

static size_t
beyond_ascii(epp_word_t word)
{
    size_t n = 0;

    for (size_t i = 0; i < word.n; i++) {
        n += word.points[i] >= 0x80;
    }

    return n;
}

/* Such a code point can be spelled out wherever it stands, and then overlaps with nothing. */
static bool
can_spell_out(epp_word_t word, epp_word_t as)
{
    return word.n == 1 && as.n != 1 && !epp_word_is_ascii(word) && !contains(as, word);
}

/* Above 0 if the first is to become the second. Labels in ASCII stay so, and need no index. */
static int
direction(epp_word_t one, epp_word_t other)
{
    int order = (int) can_spell_out(one, other) - (int) can_spell_out(other, one);

    order = order != 0 ? order : (int) beyond_ascii(one) - (int) beyond_ascii(other);
    order = order != 0 ? order : (int) one.n - (int) other.n;

    for (size_t i = 0; order == 0 && i < one.n; i++) {
        order = (int) one.points[i] - (int) other.points[i];
    }

    return order;
}

static epp_word_t
join(epp_arena_t *arena, epp_word_t head, epp_word_t tail)
{
    epp_buffer_t word = {.arena = arena};

    epp_buffer_add(&word, head.points, head.n * sizeof(*head.points));
    epp_buffer_add(&word, tail.points, tail.n * sizeof(*tail.points));

    return (epp_word_t){(const uint32_t *) word.data, head.n + tail.n};
}

static epp_idn_pair_t
pair_of(const Epp__IdnRewrite *rewrite, size_t line)
{
    return (epp_idn_pair_t){{rewrite->from, rewrite->n_from}, {rewrite->to, rewrite->n_to}, line};
}

/* For each way in which the end of the first rule's word is the start of the second's. */
static void
queue_overlaps(completion_t *completion, epp_idn_pair_t first, epp_idn_pair_t second)
{
    epp_arena_t *arena = completion->draft->arena;

    for (size_t n = 1; n < first.one.n && n < second.one.n; n++) {
        epp_word_t head = {first.one.points, first.one.n - n};
        epp_word_t tail = {second.one.points + n, second.one.n - n};

        if (!epp_word_has_at(first.one, head.n, (epp_word_t){second.one.points, n})) {
            continue;
        }

        if (completion->following.len >= MAX_PAIRS / 2 * sizeof(epp_idn_pair_t)) {
            completion->incomplete = true;
            return;
        }

        epp_idn_pair_t pair = {join(arena, first.other, tail), join(arena, head, second.other), 0};

        epp_buffer_add(&completion->following, &pair, sizeof(pair));
    }
}

/* The rules that the new one changes are taken out, and queued again. */
static void
add_rewrite(completion_t *completion, epp_word_t from, epp_word_t to)
{
    epp_idn_draft_t *draft = completion->draft;
    epp_idn_rules_t *rules = draft->rules;
    Epp__IdnRewrite *rewrite = epp_record_new(draft->arena, EPP_TYPE(idn_rewrite));

    rewrite->from = (uint32_t *) epp_memdup(draft->arena, from.points, from.n * sizeof(uint32_t));
    rewrite->n_from = from.n;
    rewrite->to = (uint32_t *) epp_memdup(draft->arena, to.points, to.n * sizeof(uint32_t));
    rewrite->n_to = to.n;

    for (size_t i = rules->n_rewrites; i > 0; i--) {
        epp_idn_pair_t old = pair_of(rules->rewrites[i - 1], draft->line);

        if (contains(old.one, from) || contains(old.other, from)) {
            epp_buffer_add(&completion->stated, &old, sizeof(old));
            EPP_REMOVE(rules, rewrites, i - 1);
        }
    }

    rules->rewrites[rules->n_rewrites++] = rewrite;

    for (size_t i = 0; i < rules->n_rewrites; i++) {
        queue_overlaps(completion, pair_of(rewrite, 0), pair_of(rules->rewrites[i], 0));

        if (rules->rewrites[i] != rewrite) {
            queue_overlaps(completion, pair_of(rules->rewrites[i], 0), pair_of(rewrite, 0));
        }
    }
}

/* False if it is too much. */
static bool
resolve(completion_t *completion, epp_idn_pair_t pair, size_t max_rewrites, size_t max_length)
{
    const epp_idn_rules_t *rules = completion->draft->rules;
    uint32_t points[2][EPP_IDN_MAX_INDEX];
    epp_word_t one = epp_idn_rewrite(rules, pair.one, points[0], &completion->work);
    epp_word_t other = epp_idn_rewrite(rules, pair.other, points[1], &completion->work);
    int order = direction(one, other);

    if (order != 0
        && (rules->n_rewrites >= max_rewrites || one.n > max_length || other.n > max_length)) {
        return false;
    }

    if (order != 0) {
        add_rewrite(completion, order > 0 ? one : other, order > 0 ? other : one);
    }

    return true;
}

static bool
take(const epp_buffer_t *queue, size_t *taken, epp_idn_pair_t *pair)
{
    if (*taken == queue->len / sizeof(*pair)) {
        return false;
    }

    *pair = ((const epp_idn_pair_t *) queue->data)[(*taken)++];

    return true;
}

static void
make_rewrites(completion_t *completion)
{
    epp_idn_draft_t *draft = completion->draft;
    size_t stated = 0, following = 0;
    epp_idn_pair_t pair;

    draft->rules->rewrites =
        epp_alloc(draft->arena, EPP_IDN_MAX_REWRITES * sizeof(Epp__IdnRewrite *));

    while (draft->faults == 0) {
        if (take(&completion->stated, &stated, &pair)) {
            draft->line = pair.line;

            if (stated > MAX_PAIRS || completion->work > MAX_WORK
                || !resolve(completion, pair, EPP_IDN_MAX_REWRITES, EPP_IDN_MAX_SEQUENCE)) {
                epp_idn_refuse(draft, "the variants that are sequences are too many or too long");
            }

        } else if (take(&completion->following, &following, &pair)) {
            completion->incomplete |=
                completion->work > MAX_FOLLOWING_WORK
                || !resolve(completion, pair, MAX_FOLLOWING_REWRITES, MAX_FOLLOWING_LENGTH);

        } else {
            break;
        }
    }
}

void
epp_idn_compile_variants(epp_idn_draft_t *draft)
{
    completion_t completion = {
        .draft = draft, .stated.arena = draft->arena, .following.arena = draft->arena};
    uint32_t *lower = calloc(EPP_IDN_MAX_POINT + 1, sizeof(*lower)); /* mostly never touched */

    if (lower == NULL) {
        epp_idn_refuse(draft, "out of memory");
        return;
    }

    make_folds(&completion, lower);
    free(lower);
    make_rewrites(&completion);
    draft->line = 0;

    if (completion.incomplete && draft->faults == 0) {
        epp_idn_remark(draft,
                       "its variant sequences overlap without end, so two labels that differ "
                       "by a long run of them may not block each other");
    }
}
