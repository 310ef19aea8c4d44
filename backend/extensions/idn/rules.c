/* Looking things up in a compiled table, and making sure that one from Redis is safe to use. */

#include "extensions/idn/rules.h"

bool
epp_word_is_ascii(epp_word_t word)
{
    for (size_t i = 0; i < word.n; i++) {
        if (word.points[i] >= 0x80) {
            return false;
        }
    }

    return true;
}

bool
epp_word_has_at(epp_word_t word, size_t at, epp_word_t part)
{
    size_t i = 0;

    while (i < part.n && at + i < word.n && word.points[at + i] == part.points[i]) {
        i++;
    }

    return i == part.n;
}

const uint32_t *
epp_idn_row(const uint32_t *rows, size_t n_numbers, size_t width, uint32_t point)
{
    size_t low = 0, high = n_numbers / width;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (rows[middle * width] <= point) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }

    return low > 0 ? rows + (low - 1) * width : NULL;
}

const uint32_t *
epp_idn_range(const uint32_t *rows, size_t n_numbers, size_t width, uint32_t point)
{
    const uint32_t *row = epp_idn_row(rows, n_numbers, width, point);

    return row != NULL && point <= row[1] ? row : NULL;
}

/* Of "n" numbers, each "step"-th from "first" on. */
static bool
are_below(const uint32_t *numbers, size_t n, size_t first, size_t step, size_t limit)
{
    for (size_t i = first; i < n; i += step) {
        if (numbers[i] >= limit) {
            return false;
        }
    }

    return true;
}

static bool
nodes_are_sound(const epp_idn_rules_t *rules)
{
    bool sound = rules->n_nodes <= EPP_IDN_MAX_NODES;

    for (size_t i = 0; sound && i < rules->n_nodes; i++) {
        const epp_idn_node_t *node = rules->nodes[i];

        sound = node->op < EPP_IDN_OPS
                && (node->op < EPP_IDN_SERIES || are_below(node->items, node->n_items, 0, 1, i))
                && (node->op != EPP_IDN_REPEAT
                    || (node->n_items == 1 && node->min <= node->max && node->max <= EPP_IDN_MANY));
    }

    return sound;
}

static bool
uses_are_sound(const epp_idn_rules_t *rules)
{
    bool sound = rules->n_sequences <= EPP_IDN_MAX_SEQUENCES
                 && are_below(rules->repertoire, rules->n_repertoire, 2, 3, rules->n_uses);

    for (size_t i = 0; sound && i < rules->n_sequences; i++) {
        sound = rules->sequences[i]->n_points > 0 && rules->sequences[i]->use < rules->n_uses;
    }

    return sound;
}

/* A rule that does not exist never matches, so those numbers need no check. */
static bool
is_sound(const void *record)
{
    const epp_idn_rules_t *rules = record;

    return rules->n_repertoire + rules->n_sequences > 0 && rules->n_actions <= EPP_IDN_MAX_ACTIONS
           && rules->n_rewrites <= EPP_IDN_MAX_REWRITES && nodes_are_sound(rules)
           && uses_are_sound(rules);
}

static bool
is_in_use(const epp_config_t *config, const char *id)
{
    for (size_t i = 0; i < config->n_zones; i++) {
        const Epp__Zone *zone = config->zones[i].record;

        for (size_t j = 0; j < zone->n_idn_tables; j++) {
            if (epp_streq(zone->idn_tables[j]->rules, id)) {
                return true;
            }
        }

        if (zone->idn_pending != NULL && epp_streq(zone->idn_pending->rules, id)) {
            return true;
        }
    }

    return false;
}

const epp_cache_class_t epp_idn_cache = {EPP_KEY_IDN_RULES, EPP_TYPE(idn_rules), is_sound,
                                         is_in_use};
