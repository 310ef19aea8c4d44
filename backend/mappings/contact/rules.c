/* RFC 5733 3.2.1: <create>, and 3.2.5: <update>. A create is an update of nothing. */

#include "core/text.h"
#include "mappings/contact/contact.h"

#define MAX_EXTENSION 16

static epp_result_t
require_ascii(epp_txn_t *txn, const char *element, const char *text)
{
    if (!epp_text_is_ascii(text)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, element, text,
                          "Postal data of type int is 7-bit ASCII; use type loc for this");
    }

    return EPP_OK;
}

epp_result_t
epp_postal_check_script(epp_txn_t *txn, const epp_postal_t *postal)
{
    const epp_address_t *address = postal->address;

    if (!epp_streq(postal->type, "int")) {
        return EPP_OK;
    }

    for (size_t i = 0; i < address->n_street; i++) {
        EPP_TRY(require_ascii(txn, "street", address->street[i]));
    }

    EPP_TRY(require_ascii(txn, "name", postal->name));
    EPP_TRY(require_ascii(txn, "org", postal->org));
    EPP_TRY(require_ascii(txn, "city", address->city));
    EPP_TRY(require_ascii(txn, "sp", address->sp));

    return require_ascii(txn, "pc", address->pc);
}

static epp_result_t
check_postal(epp_txn_t *txn, const epp_postal_t *postal)
{
    const epp_address_t *address = postal->address;

    if (*postal->name == '\0' || address == NULL) {
        return epp_refuse(txn, EPP_PARAMETER_MISSING, "postalInfo", NULL,
                          "New postal data needs a name and an address");
    }

    if (!epp_country_is_valid(address->cc)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, "cc", address->cc,
                          "This is not a country code of ISO 3166-1");
    }

    return epp_postal_check_script(txn, postal);
}

static epp_result_t
change_postal(epp_txn_t *txn, epp_contact_t *contact, const epp_postal_t *given)
{
    size_t i = 0;

    while (i < contact->n_postal && !epp_streq(contact->postal[i]->type, given->type)) {
        i++;
    }

    if (i == contact->n_postal) {
        EPP_PUSH(txn->pool, contact, postal, epp_new(txn, postal));
    }

    epp_postal_t *postal = contact->postal[i];

    postal->type = given->type;
    postal->name = *given->name != '\0' ? given->name : postal->name;
    postal->org = *given->org != '\0' || given->clear_org ? given->org : postal->org;
    postal->address = given->address != NULL ? given->address : postal->address;

    return check_postal(txn, postal);
}

/* An empty number clears it. */
static epp_result_t
change_phone(epp_txn_t *txn, const char *element, epp_phone_t **phone, epp_phone_t *given)
{
    if (given == NULL) {
        return EPP_OK;
    }

    if (epp_char_count(given->extension) > MAX_EXTENSION) {
        return epp_refuse(txn, EPP_POLICY_ERROR, element, given->number,
                          "A telephone extension has at most %d characters", MAX_EXTENSION);
    }

    *phone = *given->number != '\0' ? given : NULL;

    return EPP_OK;
}

epp_result_t
epp_contact_update(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_contact_t *given = request->add->contact;
    epp_contact_t *contact = object->contact;

    if (given->n_postal == 2 && epp_streq(given->postal[0]->type, given->postal[1]->type)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, "postalInfo", given->postal[0]->type,
                          "A contact has one postalInfo of each type at most");
    }

    for (size_t i = 0; i < given->n_postal; i++) {
        EPP_TRY(change_postal(txn, contact, given->postal[i]));
    }

    EPP_TRY(change_phone(txn, "voice", &contact->voice, given->voice));
    EPP_TRY(change_phone(txn, "fax", &contact->fax, given->fax));

    if (*given->email != '\0') {
        if (!epp_email_is_valid(txn->pool, given->email)) {
            return epp_refuse(
                txn, EPP_VALUE_SYNTAX_ERROR, "email", given->email,
                "This is not an address by RFC 5322 with a local part of at most 64 characters");
        }

        contact->email = given->email;
    }

    if (given->disclose != NULL) {
        contact->disclose = given->disclose->n_fields > 0 ? given->disclose : NULL;
    }

    return EPP_OK;
}

epp_result_t
epp_contact_create(epp_txn_t *txn, const epp_request_t *request, epp_object_t *object)
{
    const epp_phone_t *voice = request->add->contact->voice;

    if (voice != NULL && *voice->number == '\0') {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, "voice", NULL,
                          "Give a number such as +31.152000000, or leave <voice> out");
    }

    EPP_TRY(epp_contact_update(txn, request, object));

    return epp_require_absent(txn, &epp_contact_kind, object->name);
}
