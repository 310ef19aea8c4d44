/* Classes of code points: RFC 7940 6.2. ICU has their algebra and Unicode's properties. */

#include <unicode/uchar.h>

#include "core/text.h"
#include "operate/idn/lgr.h"

#define MAX_RANGES 500000 /* in all classes together, each of which counts for some too */
#define CLASS_WEIGHT 50

typedef struct {
    const char *name;
    size_t min, max; /* operands */
    void (*combine)(USet *set, const USet *operand);
} operator_t;

static const operator_t operators[] = {
    {"union", 2, SIZE_MAX, uset_addAll},  {"intersection", 2, 2, uset_retainAll},
    {"difference", 2, 2, uset_removeAll}, {"symmetric-difference", 2, 2, uset_complementAll},
    {"complement", 1, 1, NULL},
};

static const operator_t *
operator_of(const xmlNode *element)
{
    for (size_t i = 0; i < epp_countof(operators); i++) {
        if (epp_lgr_is(element, operators[i].name)) {
            return &operators[i];
        }
    }

    return NULL;
}

bool
epp_lgr_is_class(const xmlNode *element)
{
    return epp_lgr_is(element, "class") || operator_of(element) != NULL;
}

/* 6.2.3: any that is binary or has a list of values. */
static bool
add_property(epp_lgr_t *lgr, const xmlNode *element, const char *text, USet *set)
{
    char *value = epp_strdup(lgr->draft->arena, text);
    UProperty property = u_getPropertyEnum(strsep(&value, ":"));
    UErrorCode error = U_ZERO_ERROR;

    property = property == UCHAR_GENERAL_CATEGORY ? UCHAR_GENERAL_CATEGORY_MASK : property;

    int32_t number = value != NULL ? u_getPropertyValueEnum(property, value) : UCHAR_INVALID_CODE;
    int64_t digits;

    if (property == UCHAR_CANONICAL_COMBINING_CLASS && value != NULL
        && epp_digits_parse(value, strlen(value), &digits) && digits <= UINT8_MAX) {
        number = (int32_t) digits;
    }

    if (number != UCHAR_INVALID_CODE) {
        uset_applyIntPropertyValue(set, property, number, &error);
    }

    return (number != UCHAR_INVALID_CODE && U_SUCCESS(error))
           || epp_lgr_refuse(lgr, element, "the property \"%s\" is not implemented", text);
}

/* 6.2.4 */
static bool
add_listed(epp_lgr_t *lgr, const xmlNode *element, char *list, USet *set)
{
    for (const char *item; (item = epp_lgr_next(&list)) != NULL;) {
        const char *at = item;
        uint32_t first = 0, last;
        bool good = epp_idn_read_point(&at, &first);

        last = first;

        if (good && *at == '-') {
            at++;
            good = epp_idn_read_point(&at, &last);
        }

        if (!good || *at != '\0' || last < first) {
            return epp_lgr_refuse(lgr, element, "\"%s\" is no code point, and no range", item);
        }

        uset_addRange(set, (UChar32) first, (UChar32) last);
    }

    return true;
}

static bool
add_declared(epp_lgr_t *lgr, const xmlNode *element, USet *set)
{
    const char *name = epp_lgr_value(lgr, element, "by-ref");
    const char *tag = epp_lgr_value(lgr, element, "from-tag");
    const char *property = epp_lgr_value(lgr, element, "property");
    char *list = epp_lgr_value(lgr, element, NULL);

    if ((name != NULL) + (tag != NULL) + (property != NULL) + (list != NULL && *list != '\0')
        != 1) {
        return epp_lgr_refuse(lgr, element,
                              "it needs one of by-ref, from-tag, property and a list");
    }

    if (name == NULL && tag == NULL) {
        return property != NULL ? add_property(lgr, element, property, set)
                                : add_listed(lgr, element, list, set);
    }

    const USet *found =
        name != NULL ? epp_map_get(&lgr->classes, name) : epp_map_get(&lgr->tags, tag);

    if (found != NULL) {
        uset_addAll(set, found);
    }

    /* 6.2.2: a tag that nothing has makes an empty class. */
    return found != NULL || name == NULL
           || epp_lgr_refuse(lgr, element, "no class \"%s\" is defined before it", name);
}

/* 6.2.5 */
static bool
add_combined(epp_lgr_t *lgr, const xmlNode *element, const operator_t *op, USet *set)
{
    size_t n = xmlChildElementCount((xmlNode *) element);

    if (n < op->min || n > op->max) {
        return epp_lgr_refuse(lgr, element, "it needs %s%zu class%s",
                              op->max > op->min ? "at least " : "", op->min,
                              op->min > 1 ? "es" : "");
    }

    EPP_EACH (child, element, NULL) {
        const USet *operand = epp_lgr_class(lgr, child, "name");

        if (operand == NULL) {
            return false;
        }

        (child == epp_child(element, NULL) ? uset_addAll : op->combine)(set, operand);
    }

    if (op->combine == NULL) {
        uset_complement(set);
    }

    return true;
}

const USet *
epp_lgr_class(epp_lgr_t *lgr, const xmlNode *element, const char *extra)
{
    const operator_t *op = operator_of(element);
    USet *set = epp_idn_set(lgr->draft);
    bool good;

    if (lgr->ranges > MAX_RANGES) {
        good = epp_lgr_refuse(lgr, element, "the classes are too many or too large");
    } else if (op != NULL) {
        good = epp_lgr_expect(lgr, element, extra) && add_combined(lgr, element, op, set);
    } else if (epp_lgr_is(element, "class")) {
        good = epp_lgr_expect_leaf(
                   lgr, element, epp_concat(lgr->draft->arena, "by-ref|from-tag|property|", extra))
               && add_declared(lgr, element, set);
    } else {
        good = epp_lgr_unknown(lgr, element);
    }

    lgr->ranges += CLASS_WEIGHT + (size_t) uset_getItemCount(set);

    return good ? set : NULL;
}
