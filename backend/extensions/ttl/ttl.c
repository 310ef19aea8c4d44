/* RFC 9803: the TTLs of a delegation's records. */

#include "extensions/ttl/ttl.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#include "core/text.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"

typedef struct {
    int64_t min, usual, max;
} bounds_t;

static bool
offered(const epp_config_t *config)
{
    return config->policy.ttl;
}

/* The types of record that the registry publishes for an object, as a list of words; or NULL. */
static const char *
types_of(const epp_txn_t *txn, const epp_object_t *object)
{
    const epp_repository_policy_t *policy = &txn->config->policy;

    if (object->host != NULL) {
        return *object->host->parent != '\0' ? "A|AAAA" : NULL;
    }

    return epp_concat(txn->pool, policy->secdns ? "NS|DS" : "NS",
                      policy->host_model == EPP_HOST_ATTRIBUTES ? "|A|AAAA" : "");
}

/* The zone's own TTL is always within them. */
static bounds_t
bounds_of(const epp_txn_t *txn, const epp_object_t *object)
{
    const epp_zone_policy_t *policy = epp_domain_policy(txn, object);

    return (bounds_t){MIN(policy->ttl_min, policy->ttl), policy->ttl,
                      MAX(policy->ttl_max, policy->ttl)};
}

static int
place_of(const epp_object_t *object, const char *type)
{
    for (size_t i = 0; i < object->n_ttls; i++) {
        if (epp_streq(object->ttls[i]->type, type)) {
            return (int) i;
        }
    }

    return -1;
}

/* ---- Rules ---- */

static epp_result_t
set_ttl(epp_txn_t *txn, epp_object_t *object, Epp__Ttl *given)
{
    const char *types = types_of(txn, object),
               *value = given->reset ? "" : epp_format(txn->pool, "%" PRIu32, given->seconds);

    if (types == NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "ttl:ttl", value,
                          "A host outside the served zones has no records here");
    }

    if (epp_word_index(types, given->type, strlen(given->type)) < 0) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "ttl:ttl", value,
                          "A %s has a TTL for %s, and not for %s", epp_kind_of(object)->name, types,
                          given->type);
    }

    bounds_t bounds = bounds_of(txn, object);
    int place = place_of(object, given->type);

    if (!given->reset && (given->seconds < bounds.min || given->seconds > bounds.max)) {
        return epp_refuse(txn, EPP_VALUE_RANGE_ERROR, "ttl:ttl", value,
                          "A TTL in this zone is from %" PRId64 " to %" PRId64 " seconds",
                          bounds.min, bounds.max);
    }

    if (place >= 0) {
        EPP_REMOVE(object, ttls, place);
    }

    if (!given->reset) {
        EPP_PUSH(txn->pool, object, ttls, given);
    }

    return EPP_OK;
}

static epp_result_t
apply(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    /* A host may have been renamed out of the served zones. */
    if (object->n_ttls > 0 && types_of(txn, object) == NULL) {
        object->n_ttls = 0;
    }

    for (size_t i = 0; i < request->add->n_ttls; i++) {
        EPP_TRY(set_ttl(txn, object, request->add->ttls[i]));
    }

    return EPP_OK;
}

/* The bounds may have been narrowed since it was set. */
static int64_t
published_ttl(const epp_txn_t *txn, const epp_object_t *object, const char *type, int64_t usual)
{
    int place = place_of(object, type);

    if (place < 0) {
        return usual;
    }

    bounds_t bounds = bounds_of(txn, object);

    return MAX(bounds.min, MIN(bounds.max, (int64_t) object->ttls[place]->seconds));
}

/* ---- XML ---- */

static epp_result_t
read_ttls(epp_command_t *cmd, const xmlNode *element)
{
    epp_verb_t verb = cmd->verb == EPP_CREATE || cmd->verb == EPP_UPDATE ? cmd->verb : EPP_INFO;
    const epp_kind_t *kind = cmd->kind == &epp_host_kind ? cmd->kind : &epp_domain_kind;
    epp_txn_t *txn = cmd->txn;

    EPP_TRY(epp_extension_expect(cmd, element, epp_verb_names[verb], kind, verb));

    EPP_EACH (child, element, "ttl") {
        const char *seconds = epp_token(txn, child);
        Epp__Ttl *ttl = epp_new(txn, ttl);

        ttl->type = epp_attribute(txn, child, "for");
        ttl->seconds = (uint32_t) strtoul(seconds, NULL, 10);
        ttl->reset = *seconds == '\0';
        EPP_PUSH(txn->pool, cmd->request->add, ttls, ttl);
        cmd->request->extended = true;
    }

    return EPP_OK;
}

static const char *
number(epp_txn_t *txn, int64_t value)
{
    return epp_format(txn->pool, "%" PRId64, value);
}

static void
render_ttl(epp_txn_t *txn, const epp_object_t *object, const char *type, bool with_policy,
           epp_xml_t *xml)
{
    bounds_t bounds = bounds_of(txn, object);

    epp_xml_open(xml, "ttl");
    epp_xml_attribute(xml, "for", type);

    if (with_policy) {
        epp_xml_attribute(xml, "min", number(txn, bounds.min));
        epp_xml_attribute(xml, "default", number(txn, bounds.usual));
        epp_xml_attribute(xml, "max", number(txn, bounds.max));
    }

    if (place_of(object, type) >= 0) {
        epp_xml_text(xml, number(txn, published_ttl(txn, object, type, bounds.usual)));
    }

    epp_xml_close(xml);
}

/* Only an <info> that asks is told. */
static epp_result_t
answer(epp_command_t *cmd)
{
    const xmlNode *asked = epp_extension_element(cmd, &epp_ttl_extension);
    epp_txn_t *txn = cmd->txn;

    if (cmd->verb != EPP_INFO || asked == NULL) {
        return EPP_OK;
    }

    bool with_policy = epp_is_true(epp_attribute(txn, asked, "policy")), opened = false;
    const char *types = types_of(txn, cmd->object), *type;

    for (unsigned i = 0; types != NULL && (type = epp_word_at(txn->pool, types, i)) != NULL; i++) {
        if (!with_policy && place_of(cmd->object, type) < 0) {
            continue;
        }

        if (!opened) {
            epp_xml_open_in(&cmd->extensions, epp_ttl_extension.prefix, epp_ttl_extension.uri,
                            "infData");
            opened = true;
        }

        render_ttl(txn, cmd->object, type, with_policy, &cmd->extensions);
    }

    if (opened) {
        epp_xml_close(&cmd->extensions);
    }

    return EPP_OK;
}

const epp_extension_t epp_ttl_extension = {
    .prefix = "ttl",
    .uri = EPP_URI("epp:ttl-1.0"),
    .offered = offered,
    .read = read_ttls,
    .answer = answer,
    .apply = apply,
    .finishes_held = true,
    .ttl = published_ttl,
};
