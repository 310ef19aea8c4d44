/* Reading the elements of a command. */

#include "protocol/element.h"

#include <stdlib.h>

#include "core/text.h"

static const xmlNode *
first_from(const xmlNode *node, const char *name)
{
    while (node != NULL
           && (node->type != XML_ELEMENT_NODE
               || (name != NULL && !epp_streq((const char *) node->name, name)))) {
        node = node->next;
    }

    return node;
}

const xmlNode *
epp_child(const xmlNode *parent, const char *name)
{
    return parent != NULL ? first_from(parent->children, name) : NULL;
}

const xmlNode *
epp_sibling(const xmlNode *element, const char *name)
{
    return element != NULL ? first_from(element->next, name) : NULL;
}

const char *
epp_element_name(const xmlNode *element)
{
    return element != NULL ? (const char *) element->name : "";
}

const char *
epp_element_uri(const xmlNode *element)
{
    return element != NULL && element->ns != NULL && element->ns->href != NULL
               ? (const char *) element->ns->href
               : "";
}

/* The gate has joined a leaf's text into one node, and trimmed it. */
static const char *
normalise(epp_txn_t *txn, const xmlNode *node, bool collapse)
{
    const char *text = node != NULL && node->type == XML_TEXT_NODE && node->content != NULL
                           ? (const char *) node->content
                           : "";

    if (strpbrk(text, " \t\r\n") == NULL) {
        return text;
    }

    char *result = epp_strdup(txn->pool, text), *end = result;

    for (; *text != '\0'; text++) {
        bool blank = (unsigned char) *text <= ' ';

        if (!blank) {
            *end++ = *text;
        } else if (!collapse || (end > result && end[-1] != ' ')) {
            *end++ = ' ';
        }
    }

    end -= collapse && end > result && end[-1] == ' ';
    *end = '\0';

    return result;
}

const char *
epp_token(epp_txn_t *txn, const xmlNode *element)
{
    return normalise(txn, element != NULL ? element->children : NULL, true);
}

const char *
epp_string(epp_txn_t *txn, const xmlNode *element)
{
    return normalise(txn, element != NULL ? element->children : NULL, false);
}

const char *
epp_attribute(epp_txn_t *txn, const xmlNode *element, const char *name)
{
    for (const xmlAttr *attribute = element != NULL ? element->properties : NULL; attribute != NULL;
         attribute = attribute->next) {
        if (attribute->ns == NULL && epp_streq((const char *) attribute->name, name)) {
            return normalise(txn, attribute->children, true);
        }
    }

    return "";
}

bool
epp_element_is(const xmlNode *element, const char *uri, const char *name)
{
    return epp_streq(epp_element_name(element), name) && epp_streq(epp_element_uri(element), uri);
}

bool
epp_is_true(const char *boolean)
{
    return epp_streq(boolean, "1") || epp_streq(boolean, "true");
}

bool
epp_element_is_secret(const xmlNode *element)
{
    static const char secrets[] = "pw|newPW|authInfo|allocationToken";

    for (; element != NULL && element->type == XML_ELEMENT_NODE; element = element->parent) {
        const char *name = epp_element_name(element);

        if (epp_word_index(secrets, name, strlen(name)) >= 0) {
            return true;
        }
    }

    return false;
}

epp_result_t
epp_element_markup(epp_txn_t *txn, const xmlNode *element, const char **markup)
{
    /* A copy declares the namespaces that the original took from its ancestors. */
    xmlNode *copy = xmlDocCopyNode((xmlNode *) element, element->doc, 1);
    xmlBuffer *buffer = xmlBufferCreate();
    bool written =
        copy != NULL && buffer != NULL && xmlNodeDump(buffer, element->doc, copy, 0, 0) > 0;

    xmlFreeNode(copy);
    *markup = written ? epp_strdup(txn->pool, (const char *) xmlBufferContent(buffer)) : "";
    xmlBufferFree(buffer);

    return written ? EPP_OK : epp_fault(txn, "libxml2 could not copy an element");
}

epp_result_t
epp_element_bound(epp_txn_t *txn, const xmlNode *element, unsigned depth)
{
    unsigned n = 0;

    EPP_EACH (child, element, NULL) {
        if (++n > EPP_MAX_CHILDREN) {
            return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                              "<%s> has over %d elements; send fewer at a time",
                              epp_element_name(element), EPP_MAX_CHILDREN);
        }

        if (depth > 1) {
            EPP_TRY(epp_element_bound(txn, child, depth - 1));
        }
    }

    return EPP_OK;
}

uint32_t
epp_child_number(epp_txn_t *txn, const xmlNode *parent, const char *name)
{
    return (uint32_t) strtoul(epp_token(txn, epp_child(parent, name)), NULL, 10);
}
