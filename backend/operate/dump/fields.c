/* What the schemas ask of each field, so that no loaded record makes a response invalid. */

#include <libxml/xmlschemastypes.h>

#include "core/address.h"
#include "core/dns_name.h"
#include "core/money.h"
#include "core/text.h"
#include "extensions/launch/application.h"
#include "mappings/contact/contact.h"
#include "operate/dump/load.h"

#define MAX_ITEMS 1000
#define MAX_TIME INT64_C(221845392000) /* the year 9000 */
#define YEAR_10000 INT64_C(253402300800)

/* A text has "min" to "max" characters; a number, that value; bytes and a list, that length. */
typedef struct {
    const char *field; /* "Message.field" */
    bool required;
    int64_t min, max;
    const char *words;
    bool (*accepts)(epp_arena_t *arena, const char *text);
    const char *form; /* what "accepts" wants */
} rule_t;

static bool
is_token(epp_arena_t *arena, const char *text)
{
    (void) arena;

    return *text != ' ' && text[strlen(text) - 1] != ' ' && strstr(text, "  ") == NULL
           && strpbrk(text, "\t\r\n") == NULL;
}

static bool
is_phone(epp_arena_t *arena, const char *text)
{
    size_t code = strspn(text + 1, EPP_DIGITS);
    const char *dot = text + 1 + code;

    (void) arena;

    return *text == '+' && code >= 1 && code <= 3 && *dot == '.' && dot[1] != '\0'
           && dot[1 + strspn(dot + 1, EPP_DIGITS)] == '\0';
}

static bool
is_language(epp_arena_t *arena, const char *text)
{
    return is_token(arena, text)
           && xmlSchemaValidatePredefinedType(xmlSchemaGetBuiltInType(XML_SCHEMAS_LANGUAGE),
                                              (const xmlChar *) text, NULL)
                  == 0;
}

static bool
is_country(epp_arena_t *arena, const char *text)
{
    (void) arena;

    return epp_country_is_valid(text);
}

static bool
is_host_name(epp_arena_t *arena, const char *text)
{
    (void) arena;

    return epp_host_name_fault(text) == NULL;
}

static bool
is_address(epp_arena_t *arena, const char *text)
{
    epp_ip_t ip;

    return epp_ip_parse(text, &ip) && epp_streq(epp_ip_format(arena, &ip), text);
}

static bool
is_hex(epp_arena_t *arena, const char *text)
{
    (void) arena;

    return strlen(text) % 2 == 0 && text[strspn(text, EPP_DIGITS "ABCDEF")] == '\0';
}

/* Of a LORDN file, which knows no quoting. */
static bool
is_field(epp_arena_t *arena, const char *text)
{
    (void) arena;

    return text[strspn(text, EPP_LETTERS EPP_DIGITS "_-")] == '\0';
}

#define NEEDED .required = true
#define SIZE(least, most) .min = (least), .max = (most)
#define TOKEN(least, most) \
    SIZE(least, most), .accepts = is_token, \
                       .form = "text without white space at its ends or doubled"
#define CLIENT_ID TOKEN(3, 16)
#define AMOUNT SIZE(0, 100 * EPP_MONEY_MAX)
#define FIELD .accepts = is_field, .form = "letters, digits and hyphens"
#define HOST_NAME .accepts = is_host_name, .form = "a host name in lower case"
#define ADDRESS .accepts = is_address, .form = "an IP address as RFC 5952 prints it"

/* clang-format off */
static const rule_t rules[] = {
    {"Zone.name", NEEDED},
    {"Registrar.id", NEEDED, CLIENT_ID},
    {"Registrar.certificates", SIZE(EPP_FINGERPRINT_SIZE, EPP_FINGERPRINT_SIZE)},
    {"Password.cost", NEEDED, SIZE(1, 20)},
    {"Password.hash", NEEDED, SIZE(32, 32)},
    {"Token.name", NEEDED},
    {"Token.salt", NEEDED, SIZE(1, 64)},
    {"Token.hash", NEEDED, SIZE(32, 32)},
    {"Listing.label", NEEDED},
    {"Listing.create", SIZE(0, EPP_MONEY_MAX)},
    {"Listing.renew", SIZE(0, EPP_MONEY_MAX)},
    {"Listing.transfer", SIZE(0, EPP_MONEY_MAX)},
    {"LedgerEntry.amount", SIZE(-(INT64_C(1) << 53), INT64_C(1) << 53)},
    {"Count.value", SIZE(-(INT64_C(1) << 53), INT64_C(1) << 53)},
    {"Figures.registrar", CLIENT_ID},
    {"Figure.name", NEEDED, TOKEN(1, 64)},
    {"Figure.value", SIZE(-(INT64_C(1) << 50), INT64_C(1) << 50)},
    {"RestoreReport.domain", NEEDED},
    {"Message.queued_at", NEEDED},
    {"Message.text", NEEDED},
    {"Fragment.uri", NEEDED},
    {"Fragment.xml", NEEDED},

    {"Object.sponsor", NEEDED, CLIENT_ID},
    {"Object.name", TOKEN(1, 253)},
    {"Object.creator", CLIENT_ID},
    {"Object.updater", CLIENT_ID},
    {"Object.created_at", NEEDED},
    {"SaltedHash.hash", NEEDED, SIZE(32, 32)},
    {"Status.value", NEEDED},
    {"Status.lang", .accepts = is_language, .form = "a language tag"},
    {"TransactionId.client", TOKEN(3, 64)},
    {"TransactionId.server", NEEDED, TOKEN(3, 64)},
    {"Transfer.state", NEEDED, .words = "pending|clientApproved|clientCancelled|clientRejected|"
                                        "serverApproved|serverCancelled"},
    {"Transfer.gaining", NEEDED, CLIENT_ID},
    {"Transfer.losing", NEEDED, CLIENT_ID},
    {"Transfer.requested_at", NEEDED},
    {"Transfer.action_at", NEEDED},
    {"Transfer.months", SIZE(1, 1188)},
    {"Transfer.amount", AMOUNT},
    {"Review.verb", NEEDED, .words = EPP_REVIEW_WORDS},
    {"Review.registrar", NEEDED},
    {"Review.requested_at", NEEDED},
    {"Review.trid", NEEDED},
    {"Review.amount", AMOUNT},
    {"Ttl.type", NEEDED, .words = "NS|DS|A|AAAA"},
    {"Ttl.seconds", SIZE(0, INT32_MAX)},

    {"NameServer.name", NEEDED, HOST_NAME},
    {"NameServer.addresses", ADDRESS},
    {"ContactLink.id", NEEDED},
    {"Grace.type", NEEDED, .words = "addPeriod|renewPeriod|autoRenewPeriod|transferPeriod"},
    {"Grace.ends_at", NEEDED},
    {"Grace.months", SIZE(1, 1188)},
    {"Grace.amount", AMOUNT},
    {"Deletion.redemption_ends_at", NEEDED},
    {"Deletion.purge_at", NEEDED},
    {"Deletion.cause", .words = "expiry|review|order"},
    {"Domain.at_expiry", .words = "renew|redemption"},
    {"Renewal.months", SIZE(1, 12000)},
    {"Renewal.amount", AMOUNT},
    {"DelegationSigner.key_tag", SIZE(0, UINT16_MAX)},
    {"DelegationSigner.algorithm", SIZE(0, UINT8_MAX)},
    {"DelegationSigner.digest_type", SIZE(0, UINT8_MAX)},
    {"DelegationSigner.digest", NEEDED, SIZE(1, 64)},
    {"DnsKey.flags", SIZE(0, UINT16_MAX)},
    {"DnsKey.protocol", SIZE(0, UINT8_MAX)},
    {"DnsKey.algorithm", SIZE(0, UINT8_MAX)},
    {"DnsKey.public_key", NEEDED, SIZE(1, 1024)},
    {"Host.addresses", ADDRESS},

    {"Launch.phase", NEEDED, .words = EPP_PHASE_WORDS},
    {"Launch.application", TOKEN(1, 253)},
    {"Launch.mark_id", FIELD},
    {"Launch.notice", FIELD},
    {"Launch.notice_expires_at", SIZE(1, 2 * YEAR_10000)}, /* a registrar sends it */
    {"Application.name", NEEDED, HOST_NAME},
    {"Application.status", NEEDED, .words = EPP_INTERIM_WORDS "|" EPP_ALLOCATED "|" EPP_REJECTED},
    {"Application.months", NEEDED, SIZE(1, 1188)},
    {"Application.request", NEEDED},
    {"Application.domain", NEEDED},
    {"Application.hosts", HOST_NAME},
    {"Allocation.list", NEEDED, .words = "sunrise|claims"},
    {"Allocation.roid", NEEDED, FIELD},
    {"Allocation.name", NEEDED, HOST_NAME},
    {"Allocation.registrar", NEEDED},
    {"Allocation.proof", NEEDED, FIELD},
    {"Allocation.registered_at", NEEDED},

    {"Contact.postal", NEEDED},
    {"Contact.email", NEEDED, .accepts = epp_email_is_valid, .form = "an e-mail address"},
    {"Postal.type", NEEDED, .words = "int|loc"},
    {"Postal.name", NEEDED, SIZE(1, 255)},
    {"Postal.org", SIZE(1, 255)},
    {"Postal.address", NEEDED},
    {"Address.street", SIZE(0, 255)},
    {"Address.city", NEEDED, SIZE(1, 255)},
    {"Address.sp", SIZE(1, 255)},
    {"Address.pc", TOKEN(1, 16)},
    {"Address.cc", NEEDED, .accepts = is_country, .form = "a country code of ISO 3166-1"},
    {"Phone.number", NEEDED, SIZE(4, 17), .accepts = is_phone, .form = "like +31.152000000"},
    {"Disclose.fields", NEEDED, .words = EPP_DISCLOSE_WORDS},
    {"Organization.id", NEEDED, TOKEN(1, 30)},
    {"Organization.contacts", NEEDED},
    {"Organization.expires_at", SIZE(1, YEAR_10000 - 1)}, /* a registrar sets it */
    {"Organization.responsible", SIZE(1, 255)},

    {"Network.range", NEEDED},
    {"Network.type", NEEDED, .words = "allocation|assignment|reservation"},
    {"Network.organization", NEEDED},
    {"ReverseDelegation.range", NEEDED},
    {"ReverseDelegation.hosts", NEEDED, HOST_NAME},
    {"ReverseDs.range", NEEDED},
    {"ReverseDs.key_tag", SIZE(0, UINT16_MAX)},
    {"ReverseDs.algorithm", SIZE(0, UINT8_MAX)},
    {"ReverseDs.digest_type", SIZE(0, UINT8_MAX)},
    {"ReverseDs.digest", NEEDED, SIZE(2, 128), .accepts = is_hex, .form = "hexadecimal, in capitals"},
};
/* clang-format on */

static const rule_t *
rule_for(epp_load_t *load, epp_record_type_t type, const ProtobufCFieldDescriptor *field)
{
    static const rule_t none;
    const char *name = epp_concat(load->txn->pool, type->short_name,
                                  epp_concat(load->txn->pool, ".", field->name));

    for (size_t i = load->rules.n; i < epp_countof(rules); i++) {
        epp_map_add(&load->rules, rules[i].field, (void *) &rules[i]);
    }

    const rule_t *rule = epp_map_get(&load->rules, name);

    return rule != NULL ? rule : &none;
}

/* Where a value is in its line. It is spelled out only for a refusal. */
typedef struct path_s {
    const struct path_s *outer;
    const char *name;
} path_t;

static const char *
spell(epp_load_t *load, const path_t *path)
{
    return path->outer == NULL
               ? path->name
               : epp_format(load->txn->pool, "%s.%s", spell(load, path->outer), path->name);
}

static epp_result_t
check_size(epp_load_t *load, const rule_t *rule, const path_t *path, int64_t size, const char *unit)
{
    if (rule->max != 0 && (size < rule->min || size > rule->max)) {
        return epp_bad_line(load, "%s must be from %lld to %lld%s", spell(load, path),
                            (long long) rule->min, (long long) rule->max, unit);
    }

    return EPP_OK;
}

static epp_result_t
check_text(epp_load_t *load, const rule_t *rule, const path_t *path, const char *text)
{
    for (const char *p = text; *p != '\0'; p += epp_char_size(p)) {
        if (epp_char_size(p) == 0) {
            return epp_bad_line(load, "%s has a character that XML cannot carry",
                                spell(load, path));
        }
    }

    EPP_TRY(check_size(load, rule, path, (int64_t) epp_char_count(text), " characters long"));

    if (rule->words != NULL && epp_word_index(rule->words, text, strlen(text)) < 0) {
        return epp_bad_line(load, "%s must be one of %s", spell(load, path), rule->words);
    }

    if (rule->accepts != NULL && (*text == '\0' || !rule->accepts(load->txn->pool, text))) {
        return epp_bad_line(load, "%s must be %s", spell(load, path), rule->form);
    }

    return EPP_OK;
}

static epp_result_t check_record(epp_load_t *load, const void *record, const path_t *path);

/* Sets *present unless it is a single value that is empty, which is then not checked. */
static epp_result_t
check_value(epp_load_t *load, const ProtobufCFieldDescriptor *field, const rule_t *rule,
            const path_t *path, const void *values, size_t i, bool *present)
{
    bool listed = field->label == PROTOBUF_C_LABEL_REPEATED;
    size_t len = strlen(field->name);
    int64_t number;

    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING: {
        const char *text = ((const char *const *) values)[i];
        *present = listed || *text != '\0';
        return *present ? check_text(load, rule, path, text) : EPP_OK;
    }
    case PROTOBUF_C_TYPE_BYTES:
        number = (int64_t) ((const ProtobufCBinaryData *) values)[i].len;
        *present = listed || number > 0;
        return *present ? check_size(load, rule, path, number, " bytes long") : EPP_OK;
    case PROTOBUF_C_TYPE_MESSAGE: {
        const void *record = ((const void *const *) values)[i];
        *present = record != NULL;
        return *present ? check_record(load, record, path) : EPP_OK;
    }
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_UINT64:
        number = ((const int64_t *) values)[i];
        break;
    default:
        number = ((const uint32_t *) values)[i];
    }

    *present = number != 0;

    if (rule->max == 0 && len > 3 && epp_streq(field->name + len - 3, "_at")
        && (number < 0 || number > MAX_TIME)) {
        return epp_bad_line(load, "%s must lie between the years 1970 and 9000", spell(load, path));
    }

    return *present ? check_size(load, rule, path, number, "") : EPP_OK;
}

static epp_result_t
check_record(epp_load_t *load, const void *record, const path_t *outer)
{
    epp_record_type_t type = ((const ProtobufCMessage *) record)->descriptor;

    for (const ProtobufCFieldDescriptor *field = type->fields;
         field < type->fields + type->n_fields; field++) {
        const path_t path = {outer, field->name};
        const rule_t *rule = rule_for(load, type, field);
        const void *values = (const char *) record + field->offset;
        bool present = false;
        size_t n = 1;

        if (field->label == PROTOBUF_C_LABEL_REPEATED) {
            n = *(const size_t *) ((const char *) record + field->quantifier_offset);
            values = *(const void *const *) values;
        }

        if (n > MAX_ITEMS && type != EPP_TYPE(config)) {
            return epp_bad_line(load, "%s has more than %d items", spell(load, &path), MAX_ITEMS);
        }

        for (size_t i = 0; i < n; i++) {
            EPP_TRY(check_value(load, field, rule, &path, values, i, &present));
        }

        if (rule->required && !present) {
            return epp_bad_line(load, "%s is missing", spell(load, &path));
        }
    }

    return EPP_OK;
}

epp_result_t
epp_load_check_fields(epp_load_t *load, const void *record, const char *name)
{
    return check_record(load, record, &(path_t){NULL, name});
}
