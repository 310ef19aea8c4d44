/* The configuration of an imported repository: what its deposit shows, and what the operator adds.
 */

#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/host/host.h"
#include "operate/escrow/import.h"
#include "registry/services.h"

#define MAX_ZONES 1000

/* Registrars go on seeing the greeting that they know, as far as this server has its parts. */
static const struct {
    const char *uri, *key;
} switches[] = {
    {EPP_URI("rgp-1.0"), "rgp"},
    {EPP_URI("secDNS-1.1"), "secdns"},
    {EPP_URI("epp:fee-1.0"), "fee"},
    {EPP_URI("allocationToken-1.0"), "allocation-token"},
    {EPP_URI("epp:ttl-1.0"), "ttl"},
    {EPP_URI("changePoll-1.0"), "change-poll"},
    {EPP_URI("epp:unhandled-namespaces-1.0"), "unhandled-namespaces"},
    {EPP_URI("epp:secure-authinfo-transfer-1.0"), "secure-authinfo"},
    {EPP_URI("epp:loginSec-1.0"), "login-security"},
    {EPP_URI("launch-1.0"), "launch"},
};

/* False if the scope has no such key. */
static bool
set(epp_importer_t *importer, epp_scope_t scope, Epp__Settings **settings, const char *word)
{
    char error[EPP_ERROR_SIZE];

    return epp_settings_change(&importer->arena, scope, settings,
                               EPP_ARGS(epp_strdup(&importer->arena, word)), error);
}

/* Whether the deposit has eppParams, and they leave that out. */
static bool
lacks(const epp_importer_t *importer, const char *uri)
{
    return importer->services.n > 0 && epp_map_get(&importer->services, uri) == NULL;
}

static void
infer_extensions(epp_importer_t *importer, Epp__Settings **settings)
{
    for (size_t i = 0; importer->services.n > 0 && i < epp_countof(switches); i++) {
        const char *key = switches[i].key;
        bool is_used = (importer->has_ds && epp_streq(key, "secdns"))
                       || (importer->has_grace && epp_streq(key, "rgp"));
        const char *value = is_used || !lacks(importer, switches[i].uri) ? "on" : "off";

        if (epp_service_of(switches[i].uri).extensions != 0
            && !epp_streq(epp_settings_text(EPP_SCOPE_REPOSITORY, NULL, key), value)) {
            set(importer, EPP_SCOPE_REPOSITORY, settings,
                epp_format(importer->txn->pool, "%s=%s", key, value));
        }
    }

    for (uint32_t i = 0; i < importer->services.n; i++) {
        epp_services_t known = epp_service_of(importer->services.items[i].key);

        if (known.kinds == 0 && known.extensions == 0) {
            importer->place.subject = importer->services.items[i].key;
            epp_import_skip(importer, "a service in the greeting that this server does not have");
        }
    }

    importer->place.subject = "";

    if (importer->has_bare_keys) {
        set(importer, EPP_SCOPE_REPOSITORY, settings, "secdns-interface=key");
    }
}

static void
infer_models(epp_importer_t *importer, Epp__Settings **repository, Epp__Settings **zone)
{
    const size_t *counts = importer->public.manifest.counts;
    const char *roles = "", *role;

    if (importer->has_host_attributes
        || (!importer->has_host_objects && counts[EPP_RDE_HOST] == 0
            && lacks(importer, epp_host_kind.uri))) {
        set(importer, EPP_SCOPE_REPOSITORY, repository, "host-model=attributes");
    }

    if (counts[EPP_RDE_CONTACT] == 0 && lacks(importer, epp_contact_kind.uri)) {
        set(importer, EPP_SCOPE_REPOSITORY, repository, "contact-objects=off");
        set(importer, EPP_SCOPE_ZONE, zone, "contacts=forbidden");

    } else if (importer->needs_registrant) {
        for (unsigned i = 0; (role = epp_word_at(importer->txn->pool, EPP_ROLE_WORDS, i)) != NULL;
             i++) {
            if (importer->needed_roles >> i & 1) {
                roles = epp_format(importer->txn->pool, "%s%s%s", roles, *roles != '\0' ? "," : "",
                                   role);
            }
        }

        set(importer, EPP_SCOPE_ZONE, zone, "contacts=required");
        set(importer, EPP_SCOPE_ZONE, zone,
            epp_concat(importer->txn->pool, "required-roles=", roles));
    }
}

static epp_result_t
add_given(epp_importer_t *importer, Epp__Settings **repository, Epp__Settings **zone)
{
    for (const char *const *word = importer->options.settings; *word != NULL; word++) {
        if (strncmp(*word, "host-model=", strlen("host-model=")) == 0) {
            return epp_bad_object(importer, "the host model is the deposit's, and cannot be set");
        }

        bool is_known = set(importer, EPP_SCOPE_REPOSITORY, repository, *word);

        if (!set(importer, EPP_SCOPE_ZONE, zone, *word) && !is_known) {
            return epp_bad_object(
                importer, "\"%.100s\" is no KEY=VALUE of the repository or of a zone", *word);
        }
    }

    return EPP_OK;
}

static void
add_zone(epp_importer_t *importer, Epp__Config *config, const char *name, Epp__Settings *settings)
{
    Epp__Zone *zone = epp_record_new(&importer->arena, EPP_TYPE(zone));

    zone->name = name;
    zone->settings = settings;
    EPP_PUSH(&importer->arena, config, zones, zone);
}

epp_result_t
epp_import_config(epp_importer_t *importer, Epp__Config **made)
{
    const epp_manifest_t *manifest = &importer->public.manifest;
    Epp__Config *config = *made = epp_record_new(&importer->arena, EPP_TYPE(config));
    Epp__Settings *settings = NULL;
    int64_t ahead = manifest->watermark - epp_config_now(NULL);

    config->sandbox = importer->options.sandbox;
    config->clock_offset = config->sandbox && ahead > 0 ? ahead : 0;

    infer_extensions(importer, &config->settings);
    infer_models(importer, &config->settings, &settings);
    EPP_TRY(add_given(importer, &config->settings, &settings));
    add_zone(importer, config, manifest->zone, settings);

    /* A registry may also register at the third level. A load refuses the domains of any other. */
    for (uint32_t i = 0; i < importer->parents.n; i++) {
        const char *name = importer->parents.items[i].key;

        if (!epp_streq(name, manifest->zone) && epp_dns_name_within(name, manifest->zone)) {
            add_zone(importer, config, name, settings);
        }

        if (config->n_zones > MAX_ZONES) {
            return epp_bad_object(importer, "its domains are in more than %d zones", MAX_ZONES);
        }
    }

    return EPP_OK;
}
