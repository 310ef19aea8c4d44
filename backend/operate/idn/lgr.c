/*
 * A table in the XML of RFC 7940. Classes need the tags of the data, the data need the rules, and
 * actions need the types of the data, so that is the order of reading. It stops at the first fault.
 */

#include "operate/idn/lgr.h"

#include "core/text.h"

#define META \
    "version|date|language|scope|validity-start|validity-end|unicode-version|description|" \
    "references"
#define MAX_TYPES 32
#define MAX_REFLEXIVE 16

/* A <char> is a word, and a <range> is two code points. */
static bool
read_points(epp_lgr_t *lgr, const xmlNode *element, epp_word_t *word, epp_word_t *last)
{
    if (epp_lgr_is(element, "char")) {
        bool good = epp_lgr_expect(lgr, element, "cp|when|not-when|tag")
                    && epp_lgr_word(lgr, element, "cp", 0, EPP_IDN_MAX_SEQUENCE, word);

        *last = *word;
        return good;
    }

    if (!epp_lgr_is(element, "range")) {
        epp_lgr_unknown(lgr, element);
        return false;
    }

    return epp_lgr_expect_leaf(lgr, element, "first-cp|last-cp|when|not-when|tag")
           && epp_lgr_word(lgr, element, "first-cp", 1, 1, word)
           && epp_lgr_word(lgr, element, "last-cp", 1, 1, last)
           && (*word->points <= *last->points
               || epp_lgr_refuse(lgr, element, "it ends before it starts"));
}

/* 5.5 */
static bool
read_tags(epp_lgr_t *lgr, const xmlNode *element)
{
    char *tags = epp_lgr_value(lgr, element, "tag");
    epp_word_t first = {0}, last = {0};

    if (!read_points(lgr, element, &first, &last)) {
        return false;
    }

    for (const char *tag; (tag = epp_lgr_next(&tags)) != NULL;) {
        USet *set = epp_map_get(&lgr->tags, tag);

        if (first.n != 1) {
            return epp_lgr_refuse(lgr, element, "a sequence cannot have a tag");
        }

        if (set == NULL) {
            epp_map_add(&lgr->tags, tag, set = epp_idn_set(lgr->draft));
        }

        uset_addRange(set, (UChar32) *first.points, (UChar32) *last.points);
    }

    return true;
}

static bool
read_definition(epp_lgr_t *lgr, const xmlNode *element)
{
    return epp_lgr_is(element, "action") || epp_lgr_define(lgr, element);
}

static bool
read_context(epp_lgr_t *lgr, const xmlNode *element, uint32_t *when, uint32_t *not_when)
{
    return epp_lgr_rule(lgr, element, "when", when)
           && epp_lgr_rule(lgr, element, "not-when", not_when);
}

static bool
type_bit(epp_lgr_t *lgr, const xmlNode *element, const char *type, uint32_t *bit)
{
    uint32_t *known = epp_map_get(&lgr->types, type);

    if (known == NULL && lgr->types.n == MAX_TYPES) {
        return epp_lgr_refuse(lgr, element, "reflexive variants have over %d types", MAX_TYPES);
    }

    if (known == NULL) {
        known = epp_alloc(lgr->draft->arena, sizeof(*known));
        *known = 1U << lgr->types.n;
        epp_map_add(&lgr->types, type, known);
    }

    *bit = *known;

    return true;
}

/* 5.3. All variants are blocked, so only the types of reflexive ones matter. */
static bool
read_variant(epp_lgr_t *lgr, const xmlNode *element, epp_word_t source, Epp__IdnUse *use)
{
    Epp__IdnReflexive variant = EPP__IDN_REFLEXIVE__INIT;
    const char *type = epp_lgr_value(lgr, element, "type");
    epp_word_t target;

    if (!epp_lgr_is(element, "var")) {
        return epp_lgr_unknown(lgr, element);
    }

    if (!epp_lgr_expect_leaf(lgr, element, "cp|type|when|not-when")
        || !epp_lgr_word(lgr, element, "cp", 0, EPP_IDN_MAX_SEQUENCE, &target)
        || !read_context(lgr, element, &variant.when, &variant.not_when)) {
        return false;
    }

    if (target.n != source.n || !epp_word_has_at(source, 0, target)) {
        if ((type == NULL || !epp_streq(type, "invalid"))
            && !epp_lgr_never_holds(lgr, variant.when, variant.not_when)) {
            epp_idn_relate(lgr->draft, source, target);
        }

        return true;
    }

    if (use->n_reflexive == MAX_REFLEXIVE) {
        return epp_lgr_refuse(lgr, element, "it has over %d reflexive variants", MAX_REFLEXIVE);
    }

    if (type != NULL && !type_bit(lgr, element, type, &variant.type)) {
        return false;
    }

    EPP_PUSH(lgr->draft->arena, use, reflexive, epp_record_copy(lgr->draft->arena, &variant));

    return true;
}

static bool
read_entry(epp_lgr_t *lgr, const xmlNode *element)
{
    Epp__IdnUse *use = epp_record_new(lgr->draft->arena, EPP_TYPE(idn_use));
    epp_word_t word = {0}, last = {0};

    if (!read_points(lgr, element, &word, &last)
        || !read_context(lgr, element, &use->when, &use->not_when)) {
        return false;
    }

    EPP_EACH (variant, element, NULL) {
        if (!read_variant(lgr, variant, word, use)) {
            return false;
        }
    }

    return word.n == 0
           || (word.n == 1 ? epp_idn_list_range(lgr->draft, *word.points, *last.points, use)
                           : epp_idn_list_word(lgr->draft, word, use))
           || epp_lgr_refuse(lgr, element, "it is in the repertoire already");
}

static Epp__IdnAction *
add_action(epp_lgr_t *lgr, const char *disposition, epp_idn_trigger_t trigger, char *types)
{
    Epp__IdnAction *action = epp_record_new(lgr->draft->arena, EPP_TYPE(idn_action));

    action->refuses = epp_streq(disposition, "invalid") || epp_streq(disposition, "blocked");
    action->trigger = trigger;

    for (const char *type; (type = epp_lgr_next(&types)) != NULL;) {
        const uint32_t *bit = epp_map_get(&lgr->types, type);

        action->types |= bit != NULL ? *bit : 0;
    }

    EPP_PUSH(lgr->draft->arena, lgr->draft->rules, actions, action);

    return action;
}

/* Section 7. */
static bool
read_action(epp_lgr_t *lgr, const xmlNode *element)
{
    static const char *const triggers[] = {"any-variant", "all-variants", "only-variants"};
    const epp_idn_rules_t *rules = lgr->draft->rules;
    const char *disposition = epp_lgr_value(lgr, element, "disp");
    epp_idn_trigger_t trigger = EPP_IDN_ALWAYS;
    char *types = NULL;
    int n_triggers = 0;

    if (!epp_lgr_is(element, "action")) {
        return true;
    }

    for (size_t i = 0; i < epp_countof(triggers); i++) {
        char *value = epp_lgr_value(lgr, element, triggers[i]);

        if (value != NULL) {
            trigger = (epp_idn_trigger_t) (EPP_IDN_ANY_VARIANT + i);
            types = value;
            n_triggers++;
        }
    }

    if (disposition == NULL || n_triggers > 1) {
        return epp_lgr_refuse(lgr, element, "it needs \"disp\", and at most one list of variants");
    }

    if (rules->n_actions == EPP_IDN_MAX_ACTIONS - 1) {
        return epp_lgr_refuse(lgr, element, "there are too many actions");
    }

    Epp__IdnAction *action = add_action(lgr, disposition, trigger, types);

    if (!epp_lgr_expect_leaf(lgr, element,
                             "disp|match|not-match|any-variant|all-variants|only-variants")
        || !epp_lgr_rule(lgr, element, "match", &action->match)
        || !epp_lgr_rule(lgr, element, "not-match", &action->not_match)) {
        return false;
    }

    return ((action->match == 0 || !rules->nodes[action->match - 1]->anchored)
            && (action->not_match == 0 || !rules->nodes[action->not_match - 1]->anchored))
           || epp_lgr_refuse(lgr, element, "a rule with an anchor is only for a context");
}

/* 4.3. It says nothing about labels. */
static bool
read_meta(epp_lgr_t *lgr, const xmlNode *element)
{
    const char *name = epp_element_name(element);

    return epp_word_index(META, name, strlen(name)) >= 0 || epp_lgr_unknown(lgr, element);
}

static bool
read_section(epp_lgr_t *lgr, const xmlNode *element)
{
    const char *name = epp_element_name(element);

    if (!epp_lgr_is(element, name) || epp_word_index("meta|data|rules", name, strlen(name)) < 0) {
        return epp_lgr_unknown(lgr, element);
    }

    return epp_child(element->parent, name) == element
               ? epp_lgr_expect(lgr, element, "")
               : epp_lgr_refuse(lgr, element, "a table has only one");
}

static bool
each(epp_lgr_t *lgr, const xmlNode *parent, bool (*read)(epp_lgr_t *lgr, const xmlNode *element))
{
    EPP_EACH (element, parent, NULL) {
        if (!read(lgr, element) || lgr->draft->faults > 0) {
            return false;
        }
    }

    return true;
}

static void
read_root(epp_lgr_t *lgr, const xmlNode *root)
{
    const xmlNode *data = epp_child(root, "data"), *rules = epp_child(root, "rules");

    if (!epp_lgr_is(root, "lgr")) {
        epp_lgr_refuse(lgr, root, "a table is an <lgr> in the namespace " EPP_URI("lgr-1.0"));

    } else if (each(lgr, root, read_section) && each(lgr, epp_child(root, "meta"), read_meta)
               && each(lgr, data, read_tags) && each(lgr, rules, read_definition)
               && each(lgr, data, read_entry) && each(lgr, rules, read_action)) {
        /* 7.6: the other default actions all let a label pass. */
        add_action(lgr, "invalid", EPP_IDN_ANY_VARIANT,
                   epp_strdup(lgr->draft->arena, "invalid blocked"));
    }
}

void
epp_idn_read_lgr(epp_idn_draft_t *draft, epp_bytes_t file)
{
    epp_lgr_t lgr = {.draft = draft};
    xmlDoc *document = epp_lgr_parse(draft, file);

    lgr.tags = lgr.classes = lgr.rules = lgr.types = (epp_map_t){.arena = draft->arena};

    if (document != NULL) {
        read_root(&lgr, xmlDocGetRootElement(document));
        xmlFreeDoc(document);
    }
}
