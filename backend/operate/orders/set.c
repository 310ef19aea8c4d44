/* The order that sets the parts of a domain. Each word becomes a part of one update. */

#include <openssl/crypto.h>

#include "core/address.h"
#include "core/calendar.h"
#include "core/text.h"
#include "mappings/domain/domain.h"
#include "operate/orders/order.h"
#include "registry/object/transform.h"

typedef struct {
    epp_txn_t *txn;
    epp_object_t *object;
    epp_request_t *request;
    const char *key, *value;
} setting_t;

static epp_result_t
refuse_value(const setting_t *setting, const char *value, const char *form)
{
    return epp_refuse(setting->txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                      "%s cannot have \"%.200s\"; it takes %s", setting->key, value, form);
}

/* As a request names it. */
static epp_name_server_t *
server_named(epp_txn_t *txn, const char *name)
{
    epp_name_server_t *server = epp_new(txn, name_server);

    *(txn->config->policy.host_model == EPP_HOST_OBJECTS ? &server->host : &server->name) = name;

    return server;
}

static epp_result_t
add_server(const setting_t *setting, const char *text)
{
    epp_txn_t *txn = setting->txn;
    const epp_own_server_t *given = epp_own_server_parse(txn->pool, text);
    epp_name_server_t *server = server_named(txn, given->name);
    epp_ip_t ip;

    if (*given->name == '\0' || (given->n_addresses > 0 && *server->host != '\0')) {
        return refuse_value(setting, text, "names of hosts, joined by commas");
    }

    for (size_t i = 0; i < given->n_addresses; i++) {
        if (!epp_ip_parse(given->addresses[i], &ip)) {
            return refuse_value(setting, text, "NAME[/ADDRESS...], joined by commas");
        }

        EPP_PUSH(txn->pool, server, addresses, epp_ip_format(txn->pool, &ip));
    }

    EPP_PUSH(txn->pool, setting->request->add->domain, servers, server);

    return EPP_OK;
}

static epp_result_t
set_servers(const setting_t *setting)
{
    epp_txn_t *txn = setting->txn;
    const epp_domain_t *domain = setting->object->domain;
    const char **names;

    EPP_TRY(epp_domain_server_names(txn, domain, &names));

    for (size_t i = 0; i < domain->n_servers; i++) {
        EPP_PUSH(txn->pool, setting->request->remove->domain, servers, server_named(txn, names[i]));
    }

    for (const char **item = epp_text_split(txn->pool, setting->value); *item != NULL; item++) {
        EPP_TRY(add_server(setting, *item));
    }

    return EPP_OK;
}

/* As a zone file has it: "12345 13 2 49FD…". */
static bool
parse_ds(epp_arena_t *arena, const char *text, Epp__DelegationSigner *ds)
{
    uint32_t *numbers[] = {&ds->key_tag, &ds->algorithm, &ds->digest_type};
    epp_buffer_t hex = {.arena = arena};
    int64_t number;

    for (size_t i = 0; i < epp_countof(numbers); i++) {
        text += strspn(text, " ");

        size_t len = strcspn(text, " ");

        if (!epp_digits_parse(text, len, &number) || number > (i == 0 ? UINT16_MAX : UINT8_MAX)) {
            return false;
        }

        *numbers[i] = (uint32_t) number;
        text += len;
    }

    for (; *text != '\0'; text++) {
        epp_buffer_add(&hex, text, *text != ' ');
    }

    ds->digest.data = epp_alloc(arena, hex.len + 1);

    return hex.len > 0
           && OPENSSL_hexstr2buf_ex(ds->digest.data, hex.len, &ds->digest.len,
                                    epp_buffer_text(&hex), '\0')
                  == 1;
}

static epp_result_t
set_ds(const setting_t *setting)
{
    epp_txn_t *txn = setting->txn;

    if (!txn->config->policy.secdns) {
        return epp_refuse(txn, EPP_UNIMPLEMENTED_EXTENSION, NULL, NULL,
                          "DS records need \"eppctl set secdns=on\"");
    }

    setting->request->remove_all_ds = true;

    for (const char **item = epp_text_split(txn->pool, setting->value); *item != NULL; item++) {
        Epp__DelegationSigner *ds = epp_new(txn, delegation_signer);

        if (!parse_ds(txn->pool, *item, ds)) {
            return refuse_value(setting, *item,
                                "\"KEYTAG ALGORITHM DIGESTTYPE DIGEST\", joined by commas");
        }

        EPP_PUSH(txn->pool, setting->request->add->domain, ds, ds);
    }

    return EPP_OK;
}

static epp_result_t
set_registrant(const setting_t *setting)
{
    setting->request->registrant = epp_text_new(setting->txn->pool, setting->value);

    return EPP_OK;
}

static epp_result_t
set_role(const setting_t *setting)
{
    epp_txn_t *txn = setting->txn;
    const epp_domain_t *domain = setting->object->domain;

    for (size_t i = 0; i < domain->n_contacts; i++) {
        if (epp_streq(domain->contacts[i]->role, setting->key)) {
            EPP_PUSH(txn->pool, setting->request->remove->domain, contacts, domain->contacts[i]);
        }
    }

    for (const char **id = epp_text_split(txn->pool, setting->value); *id != NULL; id++) {
        epp_contact_link_t *link = epp_new(txn, contact_link);

        link->role = setting->key;
        link->id = *id;
        EPP_PUSH(txn->pool, setting->request->add->domain, contacts, link);
    }

    return EPP_OK;
}

static epp_result_t
set_expiry(const setting_t *setting)
{
    epp_txn_t *txn = setting->txn;
    epp_object_t *object = setting->object;
    int64_t limit = epp_time_add_months(txn->now, epp_domain_policy(txn, object)->period_max), time;
    char date[EPP_TIME_SIZE];

    if (!epp_time_parse(setting->value, &time)) {
        return refuse_value(setting, setting->value, "a date or a time in UTC, such as 2031-05-17");
    }

    if (time <= txn->now || time > limit) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "The expiry must lie between now and %.10s",
                          epp_time_format(limit, date));
    }

    /* Each of those was promised a date. */
    if (epp_transfer_is_pending(object) || epp_is_held_for(object, EPP_RENEW)) {
        return epp_refuse(txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "A transfer or a renewal of %s is pending; approve or end that first",
                          object->name);
    }

    object->expires_at = time;

    return EPP_OK;
}

static epp_result_t
set_at_expiry(const setting_t *setting)
{
    const char *value = setting->value;

    if (*value != '\0' && epp_word_index("renew|redemption", value, strlen(value)) < 0) {
        return refuse_value(setting, value, "renew or redemption, or nothing for the zone's rule");
    }

    setting->object->domain->at_expiry = value;

    return EPP_OK;
}

static const struct {
    const char *key;
    epp_result_t (*set)(const setting_t *setting);
} parts[] = {
    {"name-servers", set_servers},  {"ds", set_ds},
    {"registrant", set_registrant}, {"admin", set_role},
    {"billing", set_role},          {"tech", set_role},
    {"expires", set_expiry},        {"at-expiry", set_at_expiry},
};

static epp_result_t
set_part(setting_t *setting, const char *word, unsigned *given)
{
    size_t len = strcspn(word, "=");
    const char *known = "";

    for (size_t i = 0; i < epp_countof(parts); i++) {
        known = epp_format(setting->txn->pool, "%s %s=", known, parts[i].key);

        if (word[len] != '=' || strlen(parts[i].key) != len
            || memcmp(parts[i].key, word, len) != 0) {
            continue;
        }

        if (*given >> i & 1) {
            return epp_refuse(setting->txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                              "%s is given twice; join its values by commas", parts[i].key);
        }

        *given |= 1U << i;
        setting->key = parts[i].key;
        setting->value = word + len + 1;

        return parts[i].set(setting);
    }

    return epp_refuse(setting->txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                      "A domain has no \"%.100s\"; there are%s", word, known);
}

epp_result_t
epp_order_set_domain(epp_txn_t *txn, const char *name, const char *const *words)
{
    setting_t setting = {txn, .request = epp_request_new(txn, &epp_domain_kind, EPP_UPDATE)};
    unsigned given = 0;

    EPP_TRY(epp_object_lookup(txn, epp_domain_kind.name, name, &setting.object));

    setting.request->name = setting.object->name;
    setting.request->op = "set";
    setting.request->extended = true; /* it may change only what no request can say */

    for (; *words != NULL; words++) {
        EPP_TRY(set_part(&setting, *words, &given));
        setting.request->op = epp_format(txn->pool, "%s %s", setting.request->op, setting.key);
    }

    return epp_order_transform(txn, setting.request);
}
