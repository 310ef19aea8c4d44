/* A card as jCard (RFC 7095), and the account of what is missing from it (RFC 9537). */

#include "serve/rdap/rdap.h"

#define PROPERTY(name) ".vcardArray[1][?(@[0]=='" name "')]"
#define TEL(type) ".vcardArray[1][?(@[1].type=='" type "')]"

#define NEEDED (EPP_FIELD(STREET) | EPP_FIELD(POSTAL_CODE) | EPP_FIELD(PHONE))
#define NAMELESS (EPP_FIELD(PROVINCE) | EPP_FIELD(COUNTRY))

/* Where each field is in an entity, and whether it leaves an empty value behind. */
static const struct {
    const char *path;
    bool emptied;
} places[EPP_CARD_FIELDS] = {
    [EPP_CARD_HANDLE] = {".handle", false},
    [EPP_CARD_NAME] = {PROPERTY("fn") "[3]", true},
    [EPP_CARD_ORG] = {PROPERTY("org"), false},
    [EPP_CARD_STREET] = {PROPERTY("adr") "[3][:3]", true},
    [EPP_CARD_CITY] = {PROPERTY("adr") "[3][3]", true},
    [EPP_CARD_PROVINCE] = {PROPERTY("adr") "[3][4]", true},
    [EPP_CARD_POSTAL_CODE] = {PROPERTY("adr") "[3][5]", true},
    [EPP_CARD_COUNTRY] = {PROPERTY("adr") "[1].cc", false},
    [EPP_CARD_PHONE] = {TEL("voice"), false},
    [EPP_CARD_PHONE_EXT] = {TEL("voice"), false},
    [EPP_CARD_FAX] = {TEL("fax"), false},
    [EPP_CARD_FAX_EXT] = {TEL("fax"), false},
    [EPP_CARD_EMAIL] = {PROPERTY("email"), false},
};

static void
render_text(epp_buffer_t *out, const char *start, const char *text)
{
    epp_json_put(out, start);
    epp_json_string(out, text);
    epp_json_close(out, "]");
}

/* RFC 8605: the country is a code in a parameter, and has no name. */
static void
render_address(epp_buffer_t *out, const epp_card_t *card)
{
    bool any = false;

    for (unsigned i = EPP_CARD_STREET; i <= EPP_CARD_COUNTRY; i++) {
        any = any || *card->fields[i] != '\0' || card->withheld >> i & 1;
    }

    if (!any) {
        return;
    }

    epp_json_put(out, "[\"adr\",{");

    if (*card->fields[EPP_CARD_COUNTRY] != '\0') {
        epp_json_member(out, "cc", card->fields[EPP_CARD_COUNTRY]);
    }

    epp_json_close(out, "},\"text\",[\"\",\"\"");

    if (card->n_street > 1) {
        epp_json_put(out, "[");

        for (size_t i = 0; i < card->n_street; i++) {
            epp_json_string(out, card->street[i]);
        }

        epp_json_close(out, "]");

    } else {
        epp_json_string(out, card->fields[EPP_CARD_STREET]);
    }

    epp_json_string(out, card->fields[EPP_CARD_CITY]);
    epp_json_string(out, card->fields[EPP_CARD_PROVINCE]);
    epp_json_string(out, card->fields[EPP_CARD_POSTAL_CODE]);
    epp_json_close(out, ",\"\"]]");
}

/* The number is followed by its extension. */
static void
render_phone(epp_buffer_t *out, const char *start, const char *const *phone)
{
    if (*phone[0] == '\0') {
        return;
    }

    const char *uri = epp_concat(out->arena, "tel:", phone[0]);

    if (*phone[1] != '\0') {
        uri = epp_format(out->arena, "%s;ext=%s", uri,
                         epp_url_encode(out->arena, epp_bytes(phone[1]), EPP_URL_UNRESERVED));
    }

    render_text(out, start, uri);
}

void
epp_rdap_card(epp_buffer_t *out, const epp_card_t *card)
{
    const char *const *fields = card->fields;

    epp_json_open(out, "vcardArray", "[\"vcard\",[[\"version\",{},\"text\",\"4.0\"]");
    render_text(out, "[\"fn\",{},\"text\"", fields[EPP_CARD_NAME]);

    if (*fields[EPP_CARD_ORG] != '\0') {
        render_text(out, "[\"org\",{},\"text\"", fields[EPP_CARD_ORG]);
    }

    render_address(out, card);
    render_phone(out, "[\"tel\",{\"type\":\"voice\"},\"uri\"", &fields[EPP_CARD_PHONE]);
    render_phone(out, "[\"tel\",{\"type\":\"fax\"},\"uri\"", &fields[EPP_CARD_FAX]);

    if (*fields[EPP_CARD_EMAIL] != '\0') {
        render_text(out, "[\"email\",{},\"text\"", fields[EPP_CARD_EMAIL]);
    }

    epp_json_close(out, "]]");
}

/* By its role, as the profile has it, unless that would select another card too. */
static const char *
path_of(epp_arena_t *arena, const epp_entry_t *entry, size_t i, const char *root)
{
    const epp_role_t *role = entry->cards[i].role;

    if (entry->type == EPP_ENTRY_CONTACT) {
        return root;
    }

    if (*role->rdap == '\0' || (i > 0 && entry->cards[i - 1].role == role)
        || (i + 1 < entry->n_cards && entry->cards[i + 1].role == role)) {
        return epp_format(arena, "%s.entities[%zu]", root, i);
    }

    return epp_concat(arena, epp_concat(arena, root, ".entities[?(@.roles[0]=='"),
                      epp_concat(arena, role->rdap, "')]"));
}

/*
 * Whoever looks a contact up has its handle. The profile knows no contact that lacks certain
 * fields, and has each that is empty accounted for.
 */
static unsigned
missing_fields(const epp_rdap_t *rdap, const epp_entry_t *entry, const epp_card_t *card)
{
    unsigned fields = card->withheld;

    for (unsigned i = 0; rdap->icann && i < EPP_CARD_FIELDS; i++) {
        fields |= *card->fields[i] == '\0' ? card->role->in_profile & NEEDED & 1U << i : 0;
    }

    return entry->type == EPP_ENTRY_CONTACT ? fields & ~EPP_FIELD(HANDLE) : fields;
}

/* All of it is text of ours that needs no escaping. A name that IANA has registered is a "type". */
static void
render_redaction(epp_buffer_t *out, const epp_card_t *card, epp_card_field_t field,
                 const char *path)
{
    unsigned named = card->role->in_profile & ~NAMELESS;

    epp_json_put(out,
                 named >> field & 1 ? "{\"name\":{\"type\":\"" : "{\"name\":{\"description\":\"");
    epp_buffer_add_text(out, field == EPP_CARD_HANDLE ? "Registry " : "");
    epp_buffer_add_text(out, card->role->label);
    epp_buffer_add_text(out, " ");
    epp_buffer_add_text(out, epp_card_labels[field]);
    epp_buffer_add_text(out, places[field].emptied ? "\"},\"method\":\"emptyValue\",\"postPath\":\""
                                                   : "\"},\"method\":\"removal\",\"prePath\":\"");
    epp_buffer_add_text(out, path);
    epp_buffer_add_text(out, places[field].path);
    epp_json_close(out, "\"}");
}

bool
epp_rdap_redactions(const epp_rdap_t *rdap, const epp_entry_t *entry, const char *root)
{
    bool any = false;

    for (size_t i = 0; i < entry->n_cards; i++) {
        unsigned fields = missing_fields(rdap, entry, &entry->cards[i]);
        const char *path = path_of(rdap->txn->pool, entry, i, root);

        if (fields != 0 && !any) {
            epp_json_open(rdap->out, "redacted", "[");
            any = true;
        }

        for (epp_card_field_t field = 0; field < EPP_CARD_FIELDS; field++) {
            if (fields >> field & 1) {
                render_redaction(rdap->out, &entry->cards[i], field, path);
            }
        }
    }

    epp_json_close(rdap->out, any ? "]" : "");

    return any;
}
