/* Domains, hosts, contacts and registrars (RFC 9022 5.1 to 5.4), as the lines of a dump. */

#include "core/dns_name.h"
#include "core/text.h"
#include "extensions/secdns/secdns.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "operate/escrow/import.h"
#include "registry/object/status.h"
#include "registry/object/xml.h"

#define DEEPEST_LIST 3 /* the addresses of a host attribute */

static const char *
token_in(epp_txn_t *txn, const xmlNode *parent, const char *name)
{
    return epp_token(txn, epp_child(parent, name));
}

static const char *
registrar_in(epp_importer_t *importer, const xmlNode *parent, const char *name)
{
    return epp_import_refer(importer, "registrar", token_in(importer->txn, parent, name));
}

/* ---- What all objects share ---- */

static epp_result_t
read_transfer(epp_importer_t *importer, const xmlNode *element, epp_object_t *object)
{
    epp_transfer_t *transfer = object->transfer = epp_new(importer->txn, transfer);

    transfer->state = token_in(importer->txn, element, "trStatus");
    transfer->gaining = registrar_in(importer, element, "reRr");
    transfer->losing = registrar_in(importer, element, "acRr");
    transfer->trid = epp_txn_trid(importer->txn);

    /* <acRr> is who acted, and that is the requester if it cancelled. */
    if (epp_streq(transfer->state, "clientCancelled")) {
        transfer->losing = object->sponsor;
    }

    EPP_TRY(epp_import_time(importer, epp_child(element, "reDate"), &transfer->requested_at));
    EPP_TRY(epp_import_time(importer, epp_child(element, "acDate"), &transfer->action_at));

    return epp_import_time(importer, epp_child(element, "exDate"), &transfer->expires_at);
}

/* Keeps those that are stored. A create or a delete that is pending waits for review here. */
static void
sort_statuses(epp_importer_t *importer, const epp_kind_t *kind, epp_object_t *object)
{
    uint32_t statuses = 0;
    size_t n = 0;

    for (size_t i = 0; i < object->n_statuses; i++) {
        uint32_t status = epp_status_named(object->statuses[i]->value);

        if ((status & kind->statuses & ~statuses) != 0) {
            object->statuses[n++] = object->statuses[i];
        }

        statuses |= status;
    }

    object->n_statuses = n;

    if ((statuses & (EPP_STATUS_PENDING_CREATE | EPP_STATUS_PENDING_DELETE)) != 0) {
        object->review = epp_new(importer->txn, review);
        object->review->verb =
            epp_verb_names[(statuses & EPP_STATUS_PENDING_CREATE) != 0 ? EPP_CREATE : EPP_DELETE];
    }

    if ((statuses & (EPP_STATUS_PENDING_UPDATE | EPP_STATUS_PENDING_RENEW)) != 0) {
        epp_import_skip(importer, "a pending update or renewal, whose request is not in it");
    }

    if ((statuses & EPP_STATUS_PENDING_TRANSFER) != 0 && kind->transfer != NULL
        && !epp_transfer_is_pending(object)) {
        epp_import_skip(importer, "pendingTransfer without the data of a pending transfer");
    }
}

static epp_result_t
begin_object(epp_importer_t *importer, const epp_kind_t *kind, const xmlNode *element,
             epp_object_t **begun)
{
    epp_txn_t *txn = importer->txn;
    epp_object_t *object = *begun = epp_object_blank(txn, kind);
    const xmlNode *transfer = epp_child(element, "trnData");

    EPP_TRY(epp_element_bound(txn, element, DEEPEST_LIST));

    object->name = epp_object_fold(txn, kind, token_in(txn, element, kind->name_element));
    object->id = token_in(txn, element, "roid");
    object->sponsor = token_in(txn, element, "clID");
    object->creator = registrar_in(importer, element, "crRr");
    object->updater = registrar_in(importer, element, "upRr");

    EPP_TRY(epp_import_time(importer, epp_child(element, "crDate"), &object->created_at));
    EPP_TRY(epp_import_time(importer, epp_child(element, "upDate"), &object->updated_at));
    EPP_TRY(epp_import_time(importer, epp_child(element, "exDate"), &object->expires_at));
    EPP_TRY(epp_import_time(importer, epp_child(element, "trDate"), &object->transferred_at));

    return transfer != NULL ? read_transfer(importer, transfer, object) : EPP_OK;
}

static epp_result_t
keep_object(epp_importer_t *importer, epp_object_t *object)
{
    epp_line_t *line = epp_new(importer->txn, line);

    sort_statuses(importer, epp_kind_of(object), object);
    epp_import_collect(&importer->sponsors, object->sponsor);
    epp_import_collect(&importer->sponsors,
                       epp_transfer_is_pending(object) ? object->transfer->gaining : "");
    line->object = object;
    epp_import_keep(importer, line);

    return EPP_OK;
}

/* ---- Domains ---- */

static epp_result_t
read_signers(epp_importer_t *importer, const xmlNode *parent, epp_object_t *object)
{
    epp_txn_t *txn = importer->txn;
    epp_signer_t *ds;

    EPP_EACH (element, parent, NULL) {
        if (epp_streq(epp_element_name(element), "maxSigLife")) {
            epp_import_skip(importer, "maxSigLife");
            continue;
        }

        EPP_TRY(epp_signer_read(&(epp_command_t){.txn = txn}, element, &ds));

        if (ds->digest.len == 0) {
            importer->has_bare_keys = true;
            EPP_TRY(epp_signer_of_key(txn, object->name, ds->key, &ds));
        }

        const char *fault = epp_ds_fault(txn->pool, epp_ds_of_domain(txn->pool, ds));

        if (fault != NULL) {
            epp_import_skip(importer, "a DS record for which a name server would refuse the zone");
        } else {
            importer->has_ds = true;
            EPP_PUSH(txn->pool, object->domain, ds, ds);
        }
    }

    return EPP_OK;
}

/* Those of a deleted domain too are kept as grace periods, until resume.c. Whether it has one. */
static bool
read_periods(epp_importer_t *importer, const xmlNode *parent, epp_domain_t *domain)
{
    epp_txn_t *txn = importer->txn;
    size_t len = strlen(EPP_RDE_END_DATE);

    EPP_EACH (element, parent, "rgpStatus") {
        epp_grace_t *grace = epp_new(txn, grace);
        const char *text = epp_token(txn, element);

        grace->type = epp_attribute(txn, element, "s");

        if (strncmp(text, EPP_RDE_END_DATE, len) == 0) {
            epp_time_parse(text + len, &grace->ends_at);
        }

        importer->has_grace = true;
        EPP_PUSH(txn->pool, domain, grace, grace);
    }

    return epp_grace_has(domain, EPP_REDEMPTION_PERIOD)
           || epp_grace_has(domain, EPP_PENDING_RESTORE) || epp_grace_has(domain, "pendingDelete");
}

static epp_result_t
name_servers(epp_importer_t *importer, const epp_domain_t *domain)
{
    for (size_t i = 0; i < domain->n_servers; i++) {
        epp_name_server_t *server = domain->servers[i];
        bool is_object = *server->host != '\0';

        if (is_object ? importer->has_host_attributes : importer->has_host_objects) {
            return epp_bad_object(
                importer,
                "a repository has host objects or host attributes, and this deposit has both");
        }

        importer->has_host_objects = is_object;
        importer->has_host_attributes = !is_object;
        server->name = is_object ? server->host : server->name;
        server->host = "";
    }

    return EPP_OK;
}

epp_result_t
epp_import_domain(epp_importer_t *importer, const xmlNode *element)
{
    epp_txn_t *txn = importer->txn;
    epp_contact_link_t *registrant = epp_new(txn, contact_link);
    epp_object_t *object;

    EPP_TRY(begin_object(importer, &epp_domain_kind, element, &object));
    EPP_TRY(epp_require_name(txn, &epp_domain_kind, NULL, object->name));

    epp_domain_t *domain = object->domain;

    registrant->role = EPP_REGISTRANT;
    registrant->id = token_in(txn, element, EPP_REGISTRANT);

    if (*registrant->id != '\0') {
        EPP_PUSH(txn->pool, domain, contacts, registrant);
    }

    EPP_TRY(epp_domain_read_lists(txn, element, object));
    EPP_TRY(name_servers(importer, domain));
    EPP_TRY(read_signers(importer, epp_child(element, "secDNS"), object));
    domain->idn_table =
        epp_import_refer(importer, "IDN table", token_in(txn, element, "idnTableId"));

    if (epp_child(element, "originalName") != NULL) {
        epp_import_skip(importer, "the tie of a variant to its original name");
    }

    if (strchr(object->name, '.') != NULL) {
        epp_import_collect(&importer->parents, strchr(object->name, '.') + 1);
    }

    if (read_periods(importer, element, domain)) {
        domain->deletion = epp_new(txn, deletion);
    }

    EPP_TRY(keep_object(importer, object));

    if (domain->deletion != NULL || epp_is_held_for(object, EPP_CREATE)) {
        epp_import_collect(&importer->glueless, object->name);
    }

    return EPP_OK;
}

/* ---- Hosts and contacts ---- */

epp_result_t
epp_import_host(epp_importer_t *importer, const xmlNode *element)
{
    epp_object_t *object;

    EPP_TRY(begin_object(importer, &epp_host_kind, element, &object));
    EPP_TRY(epp_addresses_read(importer->txn, element, "addr", &object->host->addresses,
                               &object->host->n_addresses));
    epp_read_statuses(importer->txn, element, object);

    return keep_object(importer, object);
}

static epp_phone_t *
unless_empty(epp_phone_t *phone)
{
    return phone != NULL && *phone->number != '\0' ? phone : NULL;
}

epp_result_t
epp_import_contact(epp_importer_t *importer, const xmlNode *element)
{
    epp_object_t *object;

    EPP_TRY(begin_object(importer, &epp_contact_kind, element, &object));

    epp_contact_t *contact = object->contact;

    epp_read_statuses(importer->txn, element, object);
    epp_contact_read_details(importer->txn, element, contact);
    contact->voice = unless_empty(contact->voice);
    contact->fax = unless_empty(contact->fax);

    for (size_t i = 0; i < contact->n_postal; i++) {
        contact->postal[i]->clear_org = false;
    }

    if (contact->disclose != NULL && contact->disclose->n_fields == 0) {
        contact->disclose = NULL;
    }

    return keep_object(importer, object);
}

/* ---- Registrars ---- */

static void
set_detail(epp_importer_t *importer, epp_registrar_t *registrar, const char *key, const char *value)
{
    epp_arena_t *pool = importer->txn->pool;
    const char *word = epp_format(pool, "%s=%s", key, value);
    epp_registrar_policy_t policy;
    Epp__Settings *trial = NULL;
    char error[EPP_ERROR_SIZE];

    if (*value != '\0'
        && !(epp_settings_change(pool, EPP_SCOPE_REGISTRAR, &trial, EPP_ARGS(word), error)
             && epp_settings_parse(EPP_SCOPE_REGISTRAR, trial, 0, &policy, error)
             && epp_settings_change(pool, EPP_SCOPE_REGISTRAR, &registrar->settings, EPP_ARGS(word),
                                    error))) {
        epp_import_skip(importer, "a registrar's detail that is not valid as a setting");
    }
}

static void
read_address(epp_importer_t *importer, const xmlNode *address, epp_registrar_t *registrar)
{
    epp_txn_t *txn = importer->txn;
    const char *street = "";

    EPP_EACH (element, address, "street") {
        const char *part = epp_token(txn, element);

        street = epp_format(txn->pool, "%s%s%s", street,
                            *street != '\0' && *part != '\0' ? ", " : "", part);
    }

    set_detail(importer, registrar, "street", street);
    set_detail(importer, registrar, "city", token_in(txn, address, "city"));
    set_detail(importer, registrar, "province", token_in(txn, address, "sp"));
    set_detail(importer, registrar, "postal-code", token_in(txn, address, "pc"));
    set_detail(importer, registrar, "country",
               epp_text_upper(txn->pool, token_in(txn, address, "cc")));
}

epp_result_t
epp_import_registrar(epp_importer_t *importer, const xmlNode *element)
{
    static const char *const details[][2] = {
        {"name", "name"}, {"iana-id", "gurid"}, {"phone", "voice"},
        {"fax", "fax"},   {"email", "email"},   {"url", "url"},
    };
    epp_txn_t *txn = importer->txn;
    epp_line_t *line = epp_new(txn, line);
    epp_registrar_t *registrar = line->registrar = epp_new(txn, registrar);
    const xmlNode *postal = epp_child(element, "postalInfo"),
                  *whois = epp_child(element, "whoisInfo");
    const char *status = token_in(txn, element, "status");

    registrar->id = token_in(txn, element, "id");
    registrar->suspended = *status != '\0' && !epp_streq(status, "ok");
    registrar->removed_at = epp_streq(status, "terminated"); /* import.c gives it a date */
    epp_import_define(importer, "registrar", registrar->id);

    for (size_t i = 0; i < epp_countof(details); i++) {
        set_detail(importer, registrar, details[i][0], token_in(txn, element, details[i][1]));
    }

    read_address(importer, epp_child(postal, "addr"), registrar);
    set_detail(importer, registrar, "whois-server", token_in(txn, whois, "name"));

    if (epp_sibling(postal, "postalInfo") != NULL || epp_child(whois, "url") != NULL
        || *epp_attribute(txn, epp_child(element, "voice"), "x") != '\0'
        || *epp_attribute(txn, epp_child(element, "fax"), "x") != '\0') {
        epp_import_skip(importer, "a registrar's second address, phone extension or WHOIS page");
    }

    EPP_TRY(epp_import_time(importer, epp_child(element, "crDate"), &registrar->created_at));
    epp_import_keep(importer, line);

    return EPP_OK;
}
