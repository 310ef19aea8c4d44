/* The objects of a deposit (RFC 9022 section 5), one to a line, each in a default namespace. */

#include "core/dns_name.h"
#include "core/text.h"
#include "extensions/secdns/secdns.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "operate/escrow/deposit.h"
#include "registry/object/xml.h"

void
epp_rde_open(epp_depositor_t *depositor, epp_rde_kind_t kind)
{
    depositor->public.manifest.counts[kind]++;
    epp_xml_open_in(&depositor->xml, NULL, epp_rde_names[kind].uri, epp_rde_names[kind].element);
}

void
epp_rde_close(epp_depositor_t *depositor)
{
    epp_xml_close(&depositor->xml);
    epp_xml_text(&depositor->xml, "\n");
}

/* Whether it is a registrar's id, and not the operator's, say. If so, the deposit will have it. */
static bool
name_registrar(epp_depositor_t *depositor, const char *id)
{
    epp_party_t *party = epp_map_get(&depositor->registrars, id);

    if (party != NULL) {
        party->is_named = true;
    }

    return party != NULL;
}

static void
render_history(epp_depositor_t *depositor, const epp_object_t *object)
{
    epp_xml_t *xml = &depositor->xml;

    name_registrar(depositor, object->sponsor);
    epp_xml_leaf(xml, "clID", object->sponsor);
    epp_xml_optional(xml, "crRr",
                     name_registrar(depositor, object->creator) ? object->creator : "");
    epp_xml_time(xml, "crDate", object->created_at);
    epp_xml_time(xml, "exDate", object->expires_at);
    epp_xml_optional(xml, "upRr",
                     name_registrar(depositor, object->updater) ? object->updater : "");
    epp_xml_time(xml, "upDate", object->updated_at);
}

static void
render_transfer(epp_depositor_t *depositor, const epp_object_t *object)
{
    const epp_transfer_t *transfer = object->transfer;
    epp_xml_t *xml = &depositor->xml;

    epp_xml_time(xml, "trDate", object->transferred_at);

    if (transfer == NULL) {
        return;
    }

    const char *actor =
        epp_streq(transfer->state, "clientCancelled") ? transfer->gaining : transfer->losing;

    if (name_registrar(depositor, transfer->gaining) && name_registrar(depositor, actor)) {
        epp_xml_open(xml, "trnData");
        epp_xml_leaf(xml, "trStatus", transfer->state);
        epp_xml_leaf(xml, "reRr", transfer->gaining);
        epp_xml_time(xml, "reDate", transfer->requested_at);
        epp_xml_leaf(xml, "acRr", actor);
        epp_xml_time(xml, "acDate", transfer->action_at);
        epp_xml_time(xml, "exDate", transfer->expires_at);
        epp_xml_close(xml);
    }
}

static void
render_unicode_name(epp_arena_t *arena, const char *name, epp_xml_t *xml)
{
    const char *unicode = epp_name_to_unicode(arena, name);

    epp_xml_optional(xml, "uName", unicode != NULL ? unicode : "");
}

static int64_t
end_of(const epp_domain_t *domain, const char *status)
{
    const epp_deletion_t *deletion = domain->deletion;
    int64_t end = 0;

    if (deletion != NULL) {
        return epp_streq(status, EPP_PENDING_RESTORE)     ? deletion->report_due_at
               : epp_streq(status, EPP_REDEMPTION_PERIOD) ? deletion->redemption_ends_at
                                                          : deletion->purge_at;
    }

    for (size_t i = 0; i < domain->n_grace; i++) {
        if (epp_streq(domain->grace[i]->type, status) && domain->grace[i]->ends_at > end) {
            end = domain->grace[i]->ends_at;
        }
    }

    return end;
}

static void
render_domain(epp_txn_t *txn, const epp_item_t *item, epp_xml_t *xml)
{
    const epp_domain_t *domain = item->object->domain;
    char date[EPP_TIME_SIZE];

    for (const char **grace = epp_domain_grace_statuses(txn, item->object); *grace != NULL;
         grace++) {
        epp_xml_leaf_with(
            xml, "rgpStatus", "s", *grace,
            epp_concat(txn->pool, EPP_RDE_END_DATE, epp_time_format(end_of(domain, *grace), date)));
    }

    epp_domain_render_contacts(domain, xml);

    if (domain->n_servers > 0) {
        epp_domain_render_servers(domain, item->servers, xml);
    }
}

void
epp_rde_render_item(epp_depositor_t *depositor, epp_txn_t *txn, epp_rde_kind_t kind,
                    const epp_item_t *item)
{
    const epp_object_t *object = item->object;
    epp_xml_t *xml = &depositor->xml;

    epp_rde_open(depositor, kind);
    epp_xml_leaf(xml, epp_kind_of(object)->name_element, object->name);
    epp_xml_leaf(xml, "roid", epp_object_roid(txn, object));

    if (kind == EPP_RDE_DOMAIN) {
        const epp_idn_table_t *table = epp_domain_idn_table(txn->config, object);

        render_unicode_name(txn->pool, object->name, xml);
        epp_xml_optional(xml, "idnTableId", table != NULL ? table->tag : "");
    }

    epp_render_statuses(item->statuses, &(epp_sight_t){.reasons = true}, xml);

    if (kind == EPP_RDE_DOMAIN) {
        render_domain(txn, item, xml);
    } else if (kind == EPP_RDE_HOST) {
        epp_addresses_render(xml, "addr", object->host->addresses, object->host->n_addresses);
    } else {
        epp_contact_render_details(object->contact, xml);
    }

    render_history(depositor, object);

    if (kind == EPP_RDE_DOMAIN && object->domain->n_ds > 0) {
        epp_xml_t records; /* what it allocates must not outlast the batch */

        epp_xml_init(&records, txn->pool);
        epp_xml_open(&records, "secDNS");
        epp_xml_children_in(&records, epp_secdns_extension.prefix);
        epp_signers_render(txn, object->domain, &records);
        epp_xml_close(&records);
        epp_xml_include(xml, epp_xml_bytes(&records));
    }

    render_transfer(depositor, object);

    if (kind == EPP_RDE_CONTACT && object->contact->disclose != NULL) {
        epp_disclose_render(txn, object->contact->disclose, xml);
    }

    epp_rde_close(depositor);
}

static void
render_detail(const epp_registrar_t *registrar, const char *element, const char *key,
              epp_xml_t *xml)
{
    epp_xml_optional(xml, element, epp_registrar_detail(registrar, key));
}

static void
render_address(const epp_registrar_t *registrar, epp_xml_t *xml)
{
    static const char *const parts[][2] = {
        {"street", "street"},  {"city", "city"},  {"sp", "province"},
        {"pc", "postal-code"}, {"cc", "country"},
    };
    bool is_ascii = true;

    if (epp_registrar_address_fault(registrar) != NULL
        || *epp_registrar_detail(registrar, "city") == '\0') {
        return;
    }

    for (size_t i = 0; i < epp_countof(parts); i++) {
        is_ascii &= epp_text_is_ascii(epp_registrar_detail(registrar, parts[i][1]));
    }

    epp_xml_open(xml, "postalInfo");
    epp_xml_attribute(xml, "type", is_ascii ? "int" : "loc");
    epp_xml_open(xml, "addr");

    for (size_t i = 0; i < epp_countof(parts); i++) {
        render_detail(registrar, parts[i][0], parts[i][1], xml);
    }

    epp_xml_close(xml);
    epp_xml_close(xml);
}

void
epp_rde_render_registrar(epp_depositor_t *depositor, const epp_registrar_t *registrar)
{
    const char *name = epp_registrar_detail(registrar, "name");
    epp_xml_t *xml = &depositor->xml;

    epp_rde_open(depositor, EPP_RDE_REGISTRAR);
    epp_xml_leaf(xml, "id", registrar->id);
    epp_xml_leaf(xml, "name",
                 *name != '\0' ? epp_text_clip(&depositor->arena, name, EPP_RDE_LINE)
                               : registrar->id);
    render_detail(registrar, "gurid", "iana-id", xml);
    epp_xml_leaf(xml, "status",
                 registrar->removed_at != 0 ? "terminated"
                 : registrar->suspended     ? "readonly"
                                            : "ok");
    render_address(registrar, xml);
    render_detail(registrar, "voice", "phone", xml);
    render_detail(registrar, "fax", "fax", xml);
    render_detail(registrar, "email", "email", xml);
    render_detail(registrar, "url", "url", xml);

    if (*epp_registrar_detail(registrar, "whois-server") != '\0') {
        epp_xml_open(xml, "whoisInfo");
        render_detail(registrar, "name", "whois-server", xml);
        epp_xml_close(xml);
    }

    epp_xml_time(xml, "crDate", registrar->created_at);
    epp_rde_close(depositor);
}

/* It is withheld, and not blocked: a token can release it. */
void
epp_rde_render_reserved(epp_depositor_t *depositor, const char *name)
{
    epp_rde_open(depositor, EPP_RDE_NNDN);
    epp_xml_leaf(&depositor->xml, "aName", name);
    render_unicode_name(&depositor->arena, name, &depositor->xml);
    epp_xml_leaf(&depositor->xml, "nameState", "withheld");
    epp_rde_close(depositor);
}

void
epp_rde_render_table(epp_depositor_t *depositor, const epp_idn_table_t *table)
{
    epp_rde_open(depositor, EPP_RDE_IDN);
    epp_xml_attribute(&depositor->xml, "id", table->tag);
    epp_xml_leaf(&depositor->xml, "url", table->url);
    epp_xml_leaf(&depositor->xml, "urlPolicy", table->policy_url);
    epp_rde_close(depositor);
}
