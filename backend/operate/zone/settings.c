/* The settings that the head of a zone is made of. */

#include "operate/zone/settings.h"

#include "core/address.h"
#include "core/dns_name.h"
#include "core/text.h"

#define MAX_TTL INT32_MAX /* RFC 2181 section 8 */
#define MAX_MAILBOX 63    /* it becomes a label */
#define MAX_NAME 253

#define DS_GAPS " /"

const char *
epp_zone_hostmaster(epp_arena_t *arena, const epp_zone_t *zone)
{
    return *zone->policy.hostmaster != '\0' ? zone->policy.hostmaster
                                            : epp_concat(arena, "hostmaster@", zone->name);
}

const char **
epp_zone_ds_list(epp_arena_t *arena, const epp_zone_t *zone)
{
    return epp_text_split(arena, epp_settings_text(EPP_SCOPE_ZONE, zone->record->settings, "ds"));
}

static bool
read_number(const char **text, int64_t max, uint32_t *number)
{
    const char *digits = *text + strspn(*text, DS_GAPS);
    size_t len = strcspn(digits, DS_GAPS);
    int64_t value;

    if (!epp_digits_parse(digits, len, &value) || value > max) {
        return false;
    }

    *text = digits + len + strspn(digits + len, DS_GAPS);
    *number = (uint32_t) value;

    return true;
}

const char *
epp_zone_ds_parse(epp_arena_t *arena, const char *text, epp_ds_t *ds)
{
    if (!read_number(&text, UINT16_MAX, &ds->key_tag)
        || !read_number(&text, UINT8_MAX, &ds->algorithm)
        || !read_number(&text, UINT8_MAX, &ds->digest_type)
        || text[strspn(text, EPP_DIGITS "abcdefABCDEF")] != '\0' || strlen(text) % 2 != 0) {
        return "Write it as TAG/ALGORITHM/TYPE/DIGEST";
    }

    ds->digest = epp_text_upper(arena, text);

    return epp_ds_fault(arena, *ds);
}

static const char *
server_fault(epp_arena_t *arena, const char *origin, const char *text)
{
    const epp_own_server_t *server = epp_own_server_parse(arena, text);
    const char *name = server->name, *fault = epp_dns_name_fault(name);
    epp_ip_t ip;

    if (fault != NULL) {
        return epp_format(arena, "name-servers cannot have \"%s\": %s", name, fault);
    }

    if (server->n_addresses == 0 && epp_dns_name_within(name, origin)) {
        return epp_format(arena,
                          "%s lies in the zone, so give its addresses: name-servers=%s/ADDRESS",
                          name, name);
    }

    for (size_t i = 0; i < server->n_addresses; i++) {
        if (!epp_ip_parse(server->addresses[i], &ip)) {
            return epp_format(arena, "name-servers cannot have \"%s\": it is no IP address",
                              server->addresses[i]);
        }
    }

    return NULL;
}

static bool
is_mailbox(epp_arena_t *arena, const char *email)
{
    size_t len = strspn(email, EPP_LETTERS EPP_DIGITS "._+-");

    return len > 0 && len <= MAX_MAILBOX && email[len] == '@' && strlen(email) <= MAX_NAME
           && epp_dns_name_fault(epp_text_lower(arena, email + len + 1)) == NULL;
}

static const char *
ds_fault(epp_arena_t *arena, const epp_config_t *config, const char *text)
{
    epp_ds_t ds;
    const char *fault = epp_zone_ds_parse(arena, text, &ds);

    if (fault != NULL) {
        return epp_format(arena, "ds cannot have \"%.80s\": %s", text, fault);
    }

    /* An older release would export the parent without it. */
    return config->record->format < EPP_FORMAT ? "ds needs \"eppctl migrate\" first" : NULL;
}

const char *
epp_zone_settings_fault(epp_arena_t *arena, const epp_config_t *config, const epp_zone_t *zone)
{
    const char **server = epp_text_split(arena, zone->policy.name_servers), *fault = NULL;

    if (zone->policy.ttl > MAX_TTL) {
        return "ttl is at most 2147483647s";
    }

    if (!is_mailbox(arena, epp_zone_hostmaster(arena, zone))) {
        return "hostmaster takes an e-mail address such as dns@example.net";
    }

    for (; *server != NULL && fault == NULL; server++) {
        fault = server_fault(arena, zone->name, *server);
    }

    for (const char **ds = epp_zone_ds_list(arena, zone); *ds != NULL && fault == NULL; ds++) {
        fault = ds_fault(arena, config, *ds);
    }

    return fault;
}
