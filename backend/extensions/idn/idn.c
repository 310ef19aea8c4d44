/* The extension idn-1.0 (draft-ietf-eppext-idnmap), and the say that tables have in a create. */

#include "extensions/idn/idn.h"

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/domain/domain.h"
#include "registry/object/footprint.h"

static bool
offered(const epp_config_t *config)
{
    return config->has_idn_tables;
}

static const char *
unicode_name(epp_txn_t *txn, const char *name)
{
    const char *unicode = epp_name_to_unicode(txn->pool, name);

    return unicode != NULL ? unicode : name;
}

static epp_result_t
read_data(epp_command_t *cmd, const xmlNode *element)
{
    epp_txn_t *txn = cmd->txn;
    const xmlNode *uname = epp_child(element, "uname");

    EPP_TRY(epp_extension_expect(cmd, element, "data", &epp_domain_kind, EPP_CREATE));
    cmd->request->idn_table = epp_token(txn, epp_child(element, "table"));

    const char *expected = unicode_name(txn, cmd->request->name);

    if (uname != NULL && !epp_streq(epp_text_lower(txn->pool, epp_token(txn, uname)), expected)) {
        return epp_refuse_element(cmd, EPP_VALUE_SYNTAX_ERROR, uname,
                                  "The uname must be the whole name as U-labels, in NFC");
    }

    return EPP_OK;
}

static void
show(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml)
{
    const epp_idn_table_t *table = epp_domain_idn_table(txn->config, object);

    if (table != NULL) {
        epp_xml_open_in(xml, epp_idn_extension.prefix, epp_idn_extension.uri, "data");
        epp_xml_leaf(xml, "table", table->tag);
        epp_xml_leaf(xml, "uname", unicode_name(txn, object->name));
        epp_xml_close(xml);
    }
}

/* A fault in the tables is left for admit() to find. */
static void
want(epp_txn_t *txn, const char *text)
{
    epp_idn_name_t name;

    if (epp_idn_open(txn, text, &name) == EPP_OK) {
        epp_idn_want_rivals(txn, &name);
    }
}

static epp_obstacle_t
find_misfit(epp_txn_t *txn, const epp_idn_name_t *name, const char *tag)
{
    const epp_idn_table_t *table;

    if (name->n_tables > 0 && !name->is_idn && name->zone->policy.idn_only) {
        return (epp_obstacle_t){EPP_POLICY_ERROR, "This zone takes only IDNs",
                                "This zone takes only IDNs, and no name in plain ASCII"};
    }

    bool is_judged = *tag != '\0' || (name->is_idn && name->n_tables > 0);
    const char *fault = is_judged ? epp_idn_fit(txn, name, tag, &table) : NULL;

    if (fault == NULL) {
        return (epp_obstacle_t){0};
    }

    return (epp_obstacle_t){
        EPP_POLICY_ERROR, fault,
        table == NULL ? epp_format(txn->pool, "%s: %s", fault, tag)
                      : epp_format(txn->pool, "%s (table %s%s)", fault, table->tag,
                                   *tag == '\0' && name->n_tables > 1 ? "; no other fits" : "")};
}

static epp_result_t
admit(epp_txn_t *txn, const epp_request_t *request, const char *text, epp_obstacle_t *obstacle)
{
    const char *rival = NULL;
    epp_idn_name_t name;

    EPP_TRY(epp_idn_open(txn, text, &name));
    *obstacle = find_misfit(txn, &name, request->idn_table);
    EPP_TRY(obstacle->code == 0 ? epp_idn_rival(txn, &name, &rival) : EPP_OK);

    if (rival != NULL) {
        *obstacle = (epp_obstacle_t){
            EPP_POLICY_ERROR, "Variant of a registered name",
            epp_format(txn->pool, "The name is blocked as a variant of %s", rival)};
    }

    return EPP_OK;
}

static epp_result_t
apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    if (object->domain == NULL || epp_verb_named(request->verb) != EPP_CREATE) {
        return EPP_OK;
    }

    object->domain->idn_table = request->idn_table;

    return epp_idn_assign(txn, object);
}

static void
footprint(epp_footprint_t *marks, const epp_object_t *object)
{
    const char *zone = object->name + strcspn(object->name, ".");

    for (size_t i = 0; object->domain != NULL && i < object->domain->n_idn_index; i++) {
        epp_footprint_listed(marks, EPP_KEY_VARIANTS,
                             epp_concat(marks->txn->pool, object->domain->idn_index[i], zone),
                             object->name);
    }
}

const epp_extension_t epp_idn_extension = {
    .prefix = "idn",
    .uri = EPP_URI("idn-1.0"),
    .offered = offered,
    .read = read_data,
    .show = show,
    .apply = apply,
    .admit = admit,
    .want = want,
    .footprint = footprint,
};
