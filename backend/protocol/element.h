/* Reading the elements of a command. Every function takes NULL for an element that is absent. */

#ifndef EPP_ELEMENT_H
#define EPP_ELEMENT_H

#include "protocol/public.h"
#include "store/txn.h"

/* No list in a command is longer, so none in a record grows faster. */
#define EPP_MAX_CHILDREN 64

/* Names are local names: validation has seen to the namespaces. NULL matches any. */
const xmlNode *epp_child(const xmlNode *parent, const char *name);
const xmlNode *epp_sibling(const xmlNode *element, const char *name);

/* NOLINTBEGIN(bugprone-macro-parentheses): "child" is being declared */
#define EPP_EACH(child, parent, name) \
    for (const xmlNode *child = epp_child(parent, name); (child) != NULL; \
         (child) = epp_sibling(child, name))
/* NOLINTEND(bugprone-macro-parentheses) */

/* These give "" for what is absent. */
const char *epp_element_name(const xmlNode *element);
const char *epp_element_uri(const xmlNode *element);
/* The text, as XML Schema's token. */
const char *epp_token(epp_txn_t *txn, const xmlNode *element);
/* The text, as its normalizedString. */
const char *epp_string(epp_txn_t *txn, const xmlNode *element);
const char *epp_attribute(epp_txn_t *txn, const xmlNode *element, const char *name);

bool epp_element_is(const xmlNode *element, const char *uri, const char *name);
bool epp_is_true(const char *boolean);
/* The element as XML, with the namespaces that it needs. */
epp_result_t epp_element_markup(epp_txn_t *txn, const xmlNode *element, const char **markup);
/* 2306 if the element or one inside it has over EPP_MAX_CHILDREN, down to "depth" levels. */
epp_result_t epp_element_bound(epp_txn_t *txn, const xmlNode *element, unsigned depth);
/* 0 if there is no such child. The schema has seen to its bounds. */
uint32_t epp_child_number(epp_txn_t *txn, const xmlNode *parent, const char *name);

#endif
