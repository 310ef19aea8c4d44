/* Checking the objects of a dump. Policy is not applied: what exists may be older than a rule. */

#include "core/text.h"
#include "extensions/launch/application.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "operate/dump/load.h"
#include "registry/object/auth_info.h"
#include "registry/object/status.h"
#include "store/keyring.h"

#define WORD EPP_LETTERS EPP_DIGITS

static epp_result_t
find_kind(epp_load_t *load, const epp_object_t *object, const epp_kind_t **kind)
{
    size_t n = 0;

    for (size_t i = 0; epp_kinds[i] != NULL; i++) {
        n += epp_kind_body(epp_kinds[i], object) != NULL;
    }

    if (n != 1) {
        return epp_bad_line(
            load, "an object has exactly one of domain, host, contact, network and application");
    }

    *kind = epp_kind_of(object);

    return EPP_OK;
}

/* RFC 5730 2.8, in ASCII, and perhaps without its suffix. */
static bool
is_id(const char *id)
{
    size_t local = strspn(id, WORD "_"),
           suffix = id[local] == '-' ? strspn(id + local + 1, WORD) : 0;

    return local >= 1 && local <= 80 && suffix <= 8 && id[local + (suffix > 0) + suffix] == '\0';
}

/* Opens a secret, as proof that the key file can, and seals it again if its owner's id is new. */
static epp_result_t
carry_secret(epp_txn_t *txn, const char *old_id, const epp_object_t *object, epp_secret_t **secret)
{
    epp_bytes_t plain;

    if (*secret == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_unseal(txn, old_id, *secret, &plain));

    return epp_streq(old_id, object->id) ? EPP_OK : epp_seal(txn, object->id, plain, secret);
}

static epp_result_t
identify(epp_load_t *load, const epp_kind_t *kind, epp_object_t *object)
{
    epp_txn_t *txn = load->txn;
    const char *given = object->id;

    if (*given == '\0') {
        object->id = object->network != NULL && *object->name != '\0'
                         ? object->name
                         : epp_unique_id(txn->repository, txn->pool, kind->letter);
    } else if (strchr(given, '-') == NULL && !epp_streq(load->origin, txn->repository->id)) {
        object->id = epp_format(txn->pool, "%s-%s", given, load->origin);
    }

    if (!is_id(object->id)) {
        return epp_bad_line(load, "object.id must be a ROID such as D123_X-OLD, or its first part");
    }

    EPP_TRY(carry_secret(txn, given, object, &object->auth));

    return object->review != NULL ? carry_secret(txn, given, object, &object->review->request)
                                  : EPP_OK;
}

/* A weak one is hashed like any other: it cannot be refused any more. */
static epp_result_t
take_auth_info(epp_load_t *load, epp_line_t *line)
{
    const char *clear = line->auth_info;
    epp_object_t *object = line->object;

    line->auth_info = "";

    if ((*clear != '\0') + (object->auth != NULL) + (object->auth_hash != NULL) > 1) {
        return epp_bad_line(load, "give only one of auth_info, object.auth and object.auth_hash");
    }

    if (*clear == '\0') {
        return EPP_OK;
    }

    if (!epp_text_is_line(clear, 1, 255) || object->host != NULL || object->network != NULL) {
        return epp_bad_line(
            load,
            "auth_info is for a domain or a contact, and is one line of at most 255 characters");
    }

    return load->txn->config->policy.secure_authinfo ? epp_auth_hash(load->txn, object, clear)
                                                     : epp_auth_set(load->txn, object, clear);
}

static epp_result_t
check_statuses(epp_load_t *load, const epp_kind_t *kind, const epp_object_t *object)
{
    const epp_review_t *review = object->review;
    uint32_t statuses = 0;

    for (size_t i = 0; i < object->n_statuses; i++) {
        uint32_t status = epp_status_named(object->statuses[i]->value);

        if ((status & kind->statuses & ~statuses) == 0) {
            return epp_bad_line(load, "%s is repeated, or is no client or server status of a %s",
                                object->statuses[i]->value, kind->name);
        }

        statuses |= status;
    }

    if (object->transfer != NULL
        && (kind->transfer == NULL
            || (epp_transfer_is_pending(object)
                && !epp_streq(object->transfer->losing, object->sponsor)))) {
        return epp_bad_line(load, "a host has no transfer, and a pending one is from the sponsor");
    }

    if (object->transfer != NULL && object->transfer->expires_at != 0 && object->domain == NULL) {
        return epp_bad_line(load, "only a domain's transfer has expires_at");
    }

    if (review != NULL
        && (review->request == NULL) != (epp_verb_named(review->verb) == EPP_CREATE)) {
        return epp_bad_line(load, "every review but that of a create needs its request");
    }

    statuses |= epp_transfer_is_pending(object) ? EPP_STATUS_PENDING_TRANSFER : 0;
    statuses |=
        object->domain != NULL && object->domain->deletion != NULL ? EPP_STATUS_PENDING_DELETE : 0;

    const char *pair = epp_statuses_clash(load->txn->pool, statuses);

    return pair == NULL ? EPP_OK : epp_bad_line(load, "no object can have both %s", pair);
}

static epp_result_t
check_ttls(epp_load_t *load, const epp_object_t *object)
{
    for (size_t i = 0; i < object->n_ttls; i++) {
        for (size_t j = 0; j < i; j++) {
            if (epp_streq(object->ttls[i]->type, object->ttls[j]->type)) {
                return epp_bad_line(load, "the TTL of %s is given twice", object->ttls[i]->type);
            }
        }
    }

    return EPP_OK;
}

static epp_result_t
check_expiry(epp_load_t *load, const epp_object_t *object)
{
    return object->expires_at == 0 || object->expires_at >= object->created_at
               ? EPP_OK
               : epp_bad_line(load, "object.expires_at is before object.created_at");
}

static epp_result_t
check_domain(epp_load_t *load, const epp_object_t *object)
{
    const epp_config_t *config = load->txn->config;
    const epp_domain_t *domain = epp_domain_part(object);
    const char *name = object->domain != NULL ? object->name : object->application->name;

    if (epp_superordinate(config, name) != name) {
        return epp_bad_line(load, "%s is not directly under a zone of the config", name);
    }

    if (object->domain != NULL && object->expires_at == 0) {
        return epp_bad_line(load, "object.expires_at is missing");
    }

    EPP_TRY(epp_load_launch(load, object));

    for (size_t i = 0; i < domain->n_servers; i++) {
        const epp_name_server_t *server = domain->servers[i];

        if (*server->host != '\0'
            || (server->n_addresses > 0 && config->policy.host_model == EPP_HOST_OBJECTS)) {
            return epp_bad_line(
                load, "a name server has only a name, and with host-model=attributes, addresses");
        }

        for (size_t j = 0; j < i; j++) {
            if (epp_streq(domain->servers[j]->name, server->name)) {
                return epp_bad_line(load, "the name server %s is given twice", server->name);
            }
        }
    }

    return epp_load_check_roles(load, domain->contacts, domain->n_contacts,
                                EPP_REGISTRANT "|" EPP_ROLE_WORDS);
}

static epp_result_t
check_contact(epp_load_t *load, const epp_object_t *object)
{
    const epp_contact_t *contact = object->contact;
    const Epp__Organization *organization = contact->organization;
    epp_defined_t *defined;

    if (epp_char_count(object->name) < 3 || epp_char_count(object->name) > 16
        || object->expires_at != 0) {
        return epp_bad_line(load,
                            "a contact has a name of 3 to 16 characters, and does not expire");
    }

    for (size_t i = 0; i < contact->n_postal; i++) {
        if (i > 1 || (i == 1 && epp_streq(contact->postal[0]->type, contact->postal[1]->type))
            || contact->postal[i]->address->n_street > 3) {
            return epp_bad_line(
                load, "a contact has one postal of each type, with three streets at most");
        }

        EPP_TRY(epp_load_excuse(load, epp_postal_check_script(load->txn, contact->postal[i])));
    }

    for (size_t i = 0; contact->disclose != NULL && i < contact->disclose->n_fields; i++) {
        const char *const *fields = contact->disclose->fields;
        const char *before = i > 0 ? fields[i - 1] : fields[0];
        bool same_element = strncmp(before, fields[i], 3) == 0;

        if (epp_text_find(fields, i, fields[i]) >= 0
            || (!same_element
                && epp_word_index(EPP_DISCLOSE_WORDS, before, strlen(before))
                       > epp_word_index(EPP_DISCLOSE_WORDS, fields[i], strlen(fields[i])))) {
            return epp_bad_line(load,
                                "the fields of a disclose go in the order " EPP_DISCLOSE_WORDS);
        }
    }

    if (organization == NULL) {
        return EPP_OK;
    }

    EPP_TRY(epp_load_define(load, epp_key(load->txn, EPP_KEY_ORGANIZATION, organization->id),
                            &defined));
    defined->identity = epp_strdup(&load->arena, object->name);

    for (size_t i = 0; i < organization->n_contacts; i++) {
        if (*organization->contacts[i]->role == '\0') {
            return epp_bad_line(load, "an organization's contact needs a role");
        }
    }

    return epp_load_check_roles(load, organization->contacts, organization->n_contacts,
                                "admin|billing|member");
}

epp_result_t
epp_load_object(epp_load_t *load, epp_line_t *line)
{
    epp_object_t *object = line->object;
    epp_txn_t *txn = load->txn;
    const epp_kind_t *kind;
    epp_defined_t *defined;

    EPP_TRY(find_kind(load, object, &kind));
    EPP_TRY(identify(load, kind, object));

    object->name = object->network != NULL && *object->name == '\0'
                       ? epp_object_roid(txn, object)
                       : epp_object_fold(txn, kind, object->name);
    object->creator = *object->creator != '\0' ? object->creator : object->sponsor;

    EPP_TRY(epp_require_name(txn, kind, NULL, object->name));
    EPP_TRY(epp_load_define(load, epp_object_key(txn, kind, object->name), &defined));
    EPP_TRY(epp_load_define(load, epp_key(txn, "ROID:", epp_object_roid(txn, object)), NULL));
    EPP_TRY(take_auth_info(load, line));
    EPP_TRY(check_statuses(load, kind, object));
    EPP_TRY(check_ttls(load, object));
    EPP_TRY(epp_load_excuse(load, check_expiry(load, object)));

    defined->is_deleted = object->domain != NULL && object->domain->deletion != NULL;

    if (object->host == NULL) {
        return epp_domain_part(object) != NULL ? check_domain(load, object)
               : object->contact != NULL       ? check_contact(load, object)
                                               : epp_load_network(load, object, defined);
    }

    defined->identity = epp_strdup(&load->arena, object->id);

    return object->expires_at == 0 ? EPP_OK : epp_bad_line(load, "a host does not expire");
}

static epp_result_t
link_domain(epp_load_t *load, const epp_domain_t *domain)
{
    bool objects = load->txn->config->policy.host_model == EPP_HOST_OBJECTS;

    for (size_t i = 0; objects && i < domain->n_servers; i++) {
        epp_name_server_t *server = domain->servers[i];
        epp_defined_t *host;

        EPP_TRY(epp_load_resolve(load, "host:", server->name, &host));
        server->host = host->identity;
        server->name = "";
    }

    return epp_load_resolve_contacts(load, domain->contacts, domain->n_contacts);
}

static void
leave_to_adoption(epp_load_t *load, const epp_object_t *object)
{
    const char *zone = epp_zone_of(load->txn->config, object->name)->name;

    for (size_t i = 0; i < load->config->n_zones; i++) {
        load->config->zones[i]->adopting |= epp_streq(load->config->zones[i]->name, zone);
    }
}

/*
 * One without addresses may be older than its zone. Then its domain need not exist, and it may be
 * listed nowhere yet, or still under a domain of the zone above.
 */
static epp_result_t
link_host(epp_load_t *load, const epp_object_t *object)
{
    const char *superordinate = epp_superordinate(load->txn->config, object->name);
    epp_host_t *host = object->host;
    bool listed = superordinate != NULL && epp_streq(host->parent, superordinate);
    epp_defined_t *parent = NULL;

    if (!listed && *host->parent != '\0' && (host->n_addresses > 0 || host->created_by == NULL)) {
        return epp_bad_line(load, "%s is not the superordinate domain of this host", host->parent);
    }

    host->parent = listed ? superordinate : "";

    if (superordinate == NULL) {
        return host->n_addresses == 0
                   ? EPP_OK
                   : epp_bad_line(load, "a host outside the zones has no addresses");
    }

    epp_result_t found = epp_load_resolve(load, "domain:", superordinate, &parent);

    if (parent != NULL && *parent->identity == '\0') {
        parent->identity = epp_strdup(&load->arena, object->name);
    }

    if (host->n_addresses > 0) {
        host->parent = superordinate;

        return parent == NULL || !parent->is_deleted
                   ? found
                   : epp_load_excuse(
                       load,
                       epp_bad_line(load, "a host under the deleted domain %s has no addresses",
                                    superordinate));
    }

    if (!listed) {
        leave_to_adoption(load, object);
    }

    return EPP_OK;
}

epp_result_t
epp_load_link(epp_load_t *load, epp_object_t *object)
{
    const Epp__Organization *organization =
        object->contact != NULL ? object->contact->organization : NULL;

    EPP_TRY(epp_load_resolve(load, EPP_KEY_REGISTRAR, object->sponsor, NULL));

    if (epp_transfer_is_pending(object)) {
        EPP_TRY(epp_load_resolve(load, EPP_KEY_REGISTRAR, object->transfer->gaining, NULL));
    }

    if (object->review != NULL) {
        EPP_TRY(epp_load_resolve(load, EPP_KEY_REGISTRAR, object->review->registrar, NULL));
    }

    if (organization != NULL) {
        return epp_load_resolve_contacts(load, organization->contacts, organization->n_contacts);
    }

    const epp_domain_t *domain = epp_domain_part(object);

    return domain != NULL            ? link_domain(load, domain)
           : object->host != NULL    ? link_host(load, object)
           : object->network != NULL ? epp_load_place(load, object)
                                     : EPP_OK;
}
