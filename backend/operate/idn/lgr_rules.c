/* Whole-label rules and contexts, from XML to nodes: RFC 7940 6.3 and 6.4. */

#include <stdlib.h>

#include "core/text.h"
#include "operate/idn/lgr.h"

static bool compile(epp_lgr_t *lgr, const xmlNode *element, uint32_t *number);

static bool
add_node(epp_lgr_t *lgr, const xmlNode *element, epp_idn_op_t op, epp_word_t items,
         uint32_t *number)
{
    epp_idn_rules_t *rules = lgr->draft->rules;
    epp_idn_node_t *node = epp_record_new(lgr->draft->arena, EPP_TYPE(idn_node));

    if (rules->n_nodes == EPP_IDN_MAX_NODES) {
        return epp_lgr_refuse(lgr, element, "the rules have over %d parts", EPP_IDN_MAX_NODES);
    }

    if (rules->nodes == NULL) {
        rules->nodes = epp_alloc(lgr->draft->arena, EPP_IDN_MAX_NODES * sizeof(epp_idn_node_t *));
    }

    node->op = op;
    node->items = (uint32_t *) epp_memdup(lgr->draft->arena, items.n > 0 ? items.points : number,
                                          items.n * sizeof(*node->items));
    node->n_items = items.n;
    node->anchored = op == EPP_IDN_ANCHOR;

    for (size_t i = 0; op >= EPP_IDN_SERIES && i < items.n; i++) {
        node->anchored |= rules->nodes[items.points[i]]->anchored;
    }

    *number = (uint32_t) rules->n_nodes;
    rules->nodes[rules->n_nodes++] = node;

    return true;
}

static bool
repeat(epp_lgr_t *lgr, const xmlNode *element, int64_t min, int64_t max, uint32_t *number)
{
    if (!add_node(lgr, element, EPP_IDN_REPEAT, (epp_word_t){number, 1}, number)) {
        return false;
    }

    epp_idn_node_t *node = lgr->draft->rules->nodes[*number];

    node->min = (uint32_t) (min < EPP_IDN_MANY ? min : EPP_IDN_MANY);
    node->max = (uint32_t) (max < EPP_IDN_MANY ? max : EPP_IDN_MANY);

    return true;
}

/* 6.3.3 */
static bool
apply_count(epp_lgr_t *lgr, const xmlNode *element, uint32_t *number)
{
    const char *count = epp_lgr_value(lgr, element, "count");
    int64_t min, max;

    if (count == NULL) {
        return true;
    }

    const char *rest = count + strspn(count, EPP_DIGITS);
    bool good = epp_digits_parse(count, (size_t) (rest - count), &min);

    if (good && *rest == ':') {
        good = epp_digits_parse(rest + 1, strlen(rest + 1), &max) && max >= min;
    } else if (good) {
        max = *rest == '\0' ? min : INT64_MAX;
        good = *rest == '\0' || epp_streq(rest, "+");
    }

    if (!good) {
        return epp_lgr_refuse(lgr, element, "a count is like 2, 2+ or 2:5");
    }

    if (lgr->draft->rules->nodes[*number]->anchored) {
        return epp_lgr_refuse(lgr, element, "an anchor cannot be counted");
    }

    return repeat(lgr, element, min, max, number);
}

static bool
compile_children(epp_lgr_t *lgr, const xmlNode *element, epp_idn_op_t op, uint32_t *number)
{
    epp_buffer_t items = {.arena = lgr->draft->arena};

    EPP_EACH (child, element, NULL) {
        if (!compile(lgr, child, number)) {
            return false;
        }

        epp_buffer_add(&items, number, sizeof(*number));
    }

    return add_node(lgr, element, op,
                    (epp_word_t){(const uint32_t *) items.data, items.len / sizeof(*number)},
                    number);
}

static bool
compile_class(epp_lgr_t *lgr, const xmlNode *element, uint32_t *number)
{
    const USet *set = epp_lgr_class(lgr, element, "count|name");
    epp_word_t ranges;

    if (set == NULL) {
        return false;
    }

    ranges.points = epp_idn_set_ranges(lgr->draft, set, &ranges.n);

    return add_node(lgr, element, EPP_IDN_CLASS, ranges, number);
}

/* One that is referred to is repeated once, so that the matcher remembers it. */
static bool
compile_rule(epp_lgr_t *lgr, const xmlNode *element, uint32_t *number)
{
    uint32_t rule;

    if (!epp_lgr_rule(lgr, element, "by-ref", &rule)) {
        return false;
    }

    if (rule == 0) {
        return epp_lgr_expect(lgr, element, "count")
               && compile_children(lgr, element, EPP_IDN_SERIES, number);
    }

    *number = rule - 1;

    return epp_lgr_expect_leaf(lgr, element, "count|by-ref") && repeat(lgr, element, 1, 1, number);
}

/* With the anchor at a fixed place, what looks behind or ahead of it is simply part of a series. */
static bool
compile_look(epp_lgr_t *lgr, const xmlNode *element, uint32_t *number)
{
    if (epp_child(element->parent, "anchor") == NULL) {
        return epp_lgr_refuse(lgr, element, "it needs an <anchor> beside it");
    }

    return epp_lgr_expect(lgr, element, "")
           && compile_children(lgr, element, EPP_IDN_SERIES, number);
}

static bool
compile_once(epp_lgr_t *lgr, const xmlNode *element, uint32_t *number)
{
    static const uint32_t everything[] = {0, EPP_IDN_MAX_POINT};
    const char *name =
        epp_lgr_is(element, epp_element_name(element)) ? epp_element_name(element) : "";
    int place = epp_word_index("start|end|anchor", name, strlen(name));
    epp_word_t word = {0};

    if (place >= 0) {
        return epp_lgr_expect_leaf(lgr, element, "")
               && add_node(lgr, element, (epp_idn_op_t) (EPP_IDN_START + place), word, number);
    }

    if (epp_streq(name, "any")) {
        return epp_lgr_expect_leaf(lgr, element, "count")
               && add_node(lgr, element, EPP_IDN_CLASS, (epp_word_t){everything, 2}, number);
    }

    if (epp_streq(name, "char")) {
        return epp_lgr_expect_leaf(lgr, element, "count|cp")
               && epp_lgr_word(lgr, element, "cp", 1, EPP_IDN_MAX_SEQUENCE, &word)
               && add_node(lgr, element, EPP_IDN_LITERAL, word, number);
    }

    if (epp_streq(name, "choice")) {
        return epp_lgr_expect(lgr, element, "count")
               && compile_children(lgr, element, EPP_IDN_CHOICE, number);
    }

    if (epp_streq(name, "look-behind") || epp_streq(name, "look-ahead")) {
        return compile_look(lgr, element, number);
    }

    return (epp_streq(name, "rule") ? compile_rule : compile_class)(lgr, element, number);
}

static bool
compile(epp_lgr_t *lgr, const xmlNode *element, uint32_t *number)
{
    return compile_once(lgr, element, number) && apply_count(lgr, element, number);
}

bool
epp_lgr_define(epp_lgr_t *lgr, const xmlNode *element)
{
    const char *name = epp_lgr_value(lgr, element, "name");
    bool is_rule = epp_lgr_is(element, "rule");
    epp_map_t *defined = is_rule ? &lgr->rules : &lgr->classes;

    if (!is_rule && !epp_lgr_is_class(element)) {
        return epp_lgr_unknown(lgr, element);
    }

    if (name == NULL || epp_map_get(defined, name) != NULL) {
        return epp_lgr_refuse(lgr, element, "it needs a name of its own");
    }

    uint32_t *number = epp_calloc(lgr->draft->arena, sizeof(*number));
    const void *value = is_rule ? (const void *) number : epp_lgr_class(lgr, element, "name");

    if (value == NULL
        || (is_rule
            && !(epp_lgr_expect(lgr, element, "name")
                 && compile_children(lgr, element, EPP_IDN_SERIES, number)))) {
        return false;
    }

    epp_map_add(defined, name, (void *) value);

    return true;
}

bool
epp_lgr_rule(epp_lgr_t *lgr, const xmlNode *element, const char *attribute, uint32_t *rule)
{
    const char *name = epp_lgr_value(lgr, element, attribute);
    const uint32_t *number = name != NULL ? epp_map_get(&lgr->rules, name) : NULL;

    *rule = number != NULL ? *number + 1 : 0;

    return name == NULL || number != NULL
           || epp_lgr_refuse(lgr, element, "the rule \"%s\" is not defined, or not yet", name);
}

/* Whether it is <start/>, then so many nodes, and <end/>. */
static bool
spans_label(const epp_idn_rules_t *rules, uint32_t rule, size_t between)
{
    const epp_idn_node_t *node = rule != 0 ? rules->nodes[rule - 1] : NULL;

    return node != NULL && node->n_items == between + 2
           && rules->nodes[node->items[0]]->op == EPP_IDN_START
           && rules->nodes[node->items[between + 1]]->op == EPP_IDN_END;
}

bool
epp_lgr_never_holds(const epp_lgr_t *lgr, uint32_t when, uint32_t not_when)
{
    const epp_idn_rules_t *rules = lgr->draft->rules;

    if (spans_label(rules, when, 0) || !spans_label(rules, not_when, 1)) {
        return spans_label(rules, when, 0);
    }

    const epp_idn_node_t *middle = rules->nodes[rules->nodes[not_when - 1]->items[1]];

    if (middle->op != EPP_IDN_REPEAT || middle->min > 1 || middle->max < EPP_IDN_MANY) {
        return false;
    }

    const epp_idn_node_t *any = rules->nodes[middle->items[0]];

    return any->op == EPP_IDN_CLASS && any->n_items == 2 && any->items[0] == 0
           && any->items[1] == EPP_IDN_MAX_POINT;
}
