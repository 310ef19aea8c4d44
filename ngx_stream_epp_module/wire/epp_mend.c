/*
 * The schema slips of common clients, mended before validation.
 * docs/registrars/guide.md lists them.
 */

#include "epp_stages.h"

#define EPP_TTL_NAMESPACE "urn:ietf:params:xml:ns:epp:ttl-1.0"


static bool
epp_is_empty(const xmlNode *element)
{
    return element->children == NULL;
}


static bool
epp_has_nothing(xmlNode *element)
{
    for (xmlNode *node = element->children; node != NULL; node = node->next) {
        if (node->type == XML_ELEMENT_NODE
            || (node->type == XML_TEXT_NODE && !xmlIsBlankNode(node)))
        {
            return false;
        }
    }

    return true;
}


static bool
epp_text_is(const xmlNode *leaf, const xmlChar *text)
{
    return !epp_is_empty(leaf) && leaf->children == leaf->last
           && leaf->children->type == XML_TEXT_NODE
           && xmlStrEqual(leaf->children->content, text);
}


static void
epp_drop(xmlNode *element)
{
    xmlUnlinkNode(element);
    xmlFreeNode(element);
}


/* Moves the children with these names to the end, in this order. */
static void
epp_put_in_order(xmlNode *parent, const char *const *names)
{
    for (; *names != NULL; names++) {
        xmlNode *child = xmlFirstElementChild(parent), *next;

        for (unsigned long n = xmlChildElementCount(parent); n > 0;
             n--, child = next) {
            next = xmlNextElementSibling(child);

            if (xmlStrEqual(child->name, BAD_CAST * names)) {
                xmlUnlinkNode(child);
                xmlAddChild(parent, child);
            }
        }
    }
}


/* A <name>, <org> or <addr> without a type stands for both. */
static bool
epp_mend_disclose(xmlNode *disclose)
{
    xmlNode *field, *twin;

    for (field = xmlFirstElementChild(disclose); field != NULL;
         field = xmlNextElementSibling(field))
    {
        if (!epp_gate_is(field, EPP_NAMES("name", "org", "addr"))
            || field->properties != NULL)
        {
            continue;
        }

        twin = xmlNewDocNode(field->doc, disclose->ns, field->name, NULL);

        if (twin == NULL || xmlAddNextSibling(field, twin) == NULL
            || xmlNewProp(field, BAD_CAST "type", BAD_CAST "int") == NULL
            || xmlNewProp(twin, BAD_CAST "type", BAD_CAST "loc") == NULL)
        {
            return false;
        }
    }

    return true;
}


static bool
epp_is_superfluous(xmlNode *element)
{
    const xmlNode *parent = element->parent,
                  *previous = xmlPreviousElementSibling(element);

    if (epp_gate_is(element, EPP_NAMES("period"))) {
        return epp_is_empty(element) || epp_text_is(element, BAD_CAST "0");
    }

    if (epp_gate_is(element, EPP_NAMES("registrant"))) {
        return epp_is_empty(element)
               && epp_gate_is(parent, EPP_NAMES("create"));
    }

    if (epp_gate_is(element, EPP_NAMES("name"))) {
        return epp_gate_is(parent, EPP_NAMES("chg"))
               && epp_gate_is(previous, EPP_NAMES("name"))
               && !epp_is_empty(previous)
               && epp_text_is(element, previous->children->content);
    }

    if (epp_gate_is(element, EPP_NAMES("add", "rem", "chg"))) {
        return epp_gate_is(parent, EPP_NAMES("update"))
               && epp_has_nothing(element);
    }

    return epp_gate_is(element, EPP_NAMES("ns")) && epp_has_nothing(element);
}


/* Children first, since dropping them may leave their parent empty. */
static bool
epp_mend(xmlNode *element)
{
    xmlNode *child, *next;

    for (child = xmlFirstElementChild(element); child != NULL; child = next) {
        next = xmlNextElementSibling(child);

        if (!epp_mend(child)) {
            return false;
        }

        if (epp_is_superfluous(child)) {
            epp_drop(child);
        }
    }

    if (epp_gate_is(element, EPP_NAMES("update"))) {
        /* A network's update has two elements that follow those three. */
        epp_put_in_order(
            element, EPP_NAMES("add", "rem", "chg", "aggr", "creation_date"));
    } else if (epp_gate_is(element, EPP_NAMES("add", "rem"))) {
        epp_put_in_order(element, EPP_NAMES("ns", "addr", "contact", "status"));
    }

    return !epp_gate_is(element, EPP_NAMES("disclose"))
           || epp_mend_disclose(element);
}


/* One <ttl:create> or <ttl:update> for each type of record stands for one. */
static bool
epp_merge_ttls(xmlNode *extension)
{
    xmlNode *first = NULL, *element, *next, *ttl;

    for (element = xmlFirstElementChild(extension); element != NULL;
         element = next) {
        next = xmlNextElementSibling(element);

        if (element->ns == NULL
            || !xmlStrEqual(element->ns->href, BAD_CAST EPP_TTL_NAMESPACE))
        {
            continue;
        }

        if (first == NULL) {
            first = element;
            continue;
        }

        if (!xmlStrEqual(element->name, first->name)) {
            continue;
        }

        /* A copy, since the namespaces that it uses go with its parent. */
        for (ttl = xmlFirstElementChild(element); ttl != NULL;
             ttl = xmlNextElementSibling(ttl))
        {
            if (xmlAddChild(first, xmlDocCopyNode(ttl, first->doc, 1)) == NULL)
            {
                return false;
            }
        }

        epp_drop(element);
    }

    return true;
}


bool
epp_gate_mend(epp_document_t *document)
{
    xmlNode *command =
        xmlFirstElementChild(xmlDocGetRootElement(document->doc));
    xmlNode *verb = xmlFirstElementChild(command);
    xmlNode *object = xmlFirstElementChild(verb);

    if (object == NULL
        || !epp_gate_is(verb,
                        EPP_NAMES("create", "update", "renew", "transfer")))
    {
        return true;
    }

    return (epp_mend(object) && epp_merge_ttls(xmlNextElementSibling(verb)))
           || epp_gate_refuse(document, EPP_COMMAND_FAILED, "out of memory");
}
