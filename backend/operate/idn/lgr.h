/* What the parts of the reader of RFC 7940 share. What gives false or NULL has said why. */

#ifndef EPP_LGR_H
#define EPP_LGR_H

#include "operate/idn/draft.h"
#include "protocol/element.h"
#include "protocol/xml.h"

typedef struct {
    epp_idn_draft_t *draft;
    epp_map_t tags, classes; /* -> USet */
    epp_map_t rules;         /* -> the number of its node */
    epp_map_t types;         /* of reflexive variants -> a bit */
    size_t ranges;           /* of the classes so far */
} epp_lgr_t;

/* ---- lgr_xml.c ---- */

/* The caller frees it. */
xmlDoc *epp_lgr_parse(epp_idn_draft_t *draft, epp_bytes_t file);
bool epp_lgr_is(const xmlNode *element, const char *name);
/* Refuses an element, by its name and line. */
bool epp_lgr_refuse(epp_lgr_t *lgr, const xmlNode *element, const char *format, ...) EPP_PRINTF(3);
bool epp_lgr_unknown(epp_lgr_t *lgr, const xmlNode *element);
/* It has no attributes but those of a list such as "a|b", "comment" and "ref". */
bool epp_lgr_expect(epp_lgr_t *lgr, const xmlNode *element, const char *attributes);
/* Likewise, and it has no elements in it. */
bool epp_lgr_expect_leaf(epp_lgr_t *lgr, const xmlNode *element, const char *attributes);
/* A copy, without white space at its ends; NULL if it is absent. The text, for a NULL name. */
char *epp_lgr_value(epp_lgr_t *lgr, const xmlNode *element, const char *name);
/* Cuts the next word off a value; NULL after the last. */
char *epp_lgr_next(char **value);
/* An attribute with "min" to "max" code points. */
bool epp_lgr_word(epp_lgr_t *lgr, const xmlNode *element, const char *name, size_t min, size_t max,
                  epp_word_t *word);

/* ---- lgr_classes.c ---- */

bool epp_lgr_is_class(const xmlNode *element);
/* A class or a set operator, which may have the attribute "extra" too. */
const USet *epp_lgr_class(epp_lgr_t *lgr, const xmlNode *element, const char *extra);

/* ---- lgr_rules.c ---- */

/* A <rule> or a class, directly in <rules>. */
bool epp_lgr_define(epp_lgr_t *lgr, const xmlNode *element);
/* The rule that an attribute names, as it is stored; 0 without the attribute. */
bool epp_lgr_rule(epp_lgr_t *lgr, const xmlNode *element, const char *attribute, uint32_t *rule);
/* Whether a context is one of the two with which tables switch an entry off. */
bool epp_lgr_never_holds(const epp_lgr_t *lgr, uint32_t when, uint32_t not_when);

#endif
