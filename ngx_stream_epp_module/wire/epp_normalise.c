/*
 * Leaves each leaf element with one text node, trimmed. XML Schema allows white
 * space around a date or a number, but libxml2 2.9 does not.
 */

#include <libxml/chvalid.h>

#include "epp_stages.h"

#define EPP_MAX_DEPTH 32

/* RFC 3915: the parts of a restore report that are kept with their markup. */
static const char *const epp_verbatim[] = {"preData",   "postData", "resReason",
                                           "statement", "other",    NULL};

static bool
epp_is_tidy(const xmlNode *text)
{
    const char *content;

    if (text == NULL) {
        return true;
    }

    content = (const char *) text->content;

    return text->type == XML_TEXT_NODE && text->next == NULL && content != NULL
           && *content != '\0' && !xmlIsBlank_ch(*content)
           && !xmlIsBlank_ch(content[strlen(content) - 1]);
}


static bool
epp_tidy_leaf(xmlNode *leaf)
{
    xmlChar *content, *start, *end;

    content = xmlNodeGetContent(leaf); /* joined, without the comments */
    if (content == NULL) {
        return false;
    }

    start = content;
    end = content + xmlStrlen(content);

    while (start < end && xmlIsBlank_ch(*start)) {
        start++;
    }

    while (start < end && xmlIsBlank_ch(end[-1])) {
        end--;
    }

    xmlNodeSetContent(leaf, NULL);
    xmlNodeAddContentLen(leaf, start, (int) (end - start));

    bool tidied = start == end || leaf->children != NULL;

    xmlFree(content);

    return tidied;
}


/* libxml2's validator takes "urn:*" for whatever namespace it expects. */
static bool
epp_declares_wildcard(const xmlNode *element)
{
    for (const xmlNs *ns = element->nsDef; ns != NULL; ns = ns->next) {
        if (ns->href != NULL && strchr((const char *) ns->href, '*') != NULL) {
            return true;
        }
    }

    return false;
}


static bool
epp_normalise(xmlNode *element, unsigned depth, bool verbatim,
              epp_document_t *document)
{
    xmlNode *child = xmlFirstElementChild(element);

    if (depth > EPP_MAX_DEPTH) {
        document->culprit = element;
        return epp_gate_refuse(document, EPP_SYNTAX_ERROR,
                               "Elements are nested at most %d deep",
                               EPP_MAX_DEPTH);
    }

    if (epp_declares_wildcard(element)) {
        document->culprit = element;
        return epp_gate_refuse(document, EPP_SYNTAX_ERROR,
                               "A namespace must not have a * in it");
    }

    if (child == NULL) {
        return verbatim || epp_is_tidy(element->children)
               || epp_tidy_leaf(element)
               || epp_gate_refuse(document, EPP_COMMAND_FAILED,
                                  "out of memory");
    }

    /* RFC 7848: its white space is signed. */
    verbatim |= epp_gate_is(element, EPP_NAMES("signedMark"));

    bool is_report = epp_gate_is(element, EPP_NAMES("report"));

    for (; child != NULL; child = xmlNextElementSibling(child)) {
        if (!epp_normalise(
                child, depth + 1,
                verbatim || (is_report && epp_gate_is(child, epp_verbatim)),
                document))
        {
            return false;
        }
    }

    return true;
}


bool
epp_gate_normalise(epp_document_t *document)
{
    return epp_normalise(xmlDocGetRootElement(document->doc), 1, false,
                         document);
}
