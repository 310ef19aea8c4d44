/* Names in the DNS. */

#include "core/dns_name.h"

#include <idn2.h>
#include <unictype.h>

#include "core/text.h"

#define MAX_NAME 253
#define MAX_LABEL 63

static bool
is_label_char(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-';
}

const char *
epp_dns_name_fault(const char *name)
{
    if (strlen(name) > MAX_NAME) {
        return "Name is over 253 characters";
    }

    for (const char *label = name, *end;; label = end + 1) {
        for (end = label; is_label_char(*end); end++) {
            continue;
        }

        if (*end != '.' && *end != '\0') {
            return "Use only letters, digits and -";
        }

        if (end == label) {
            return *end == '\0' && end > name ? "Name ends with a dot" : "A label is empty";
        }

        if (end - label > MAX_LABEL) {
            return "A label is over 63 characters";
        }

        if (*label == '-' || end[-1] == '-') {
            return "A label starts or ends with -";
        }

        if (*end == '\0') {
            return NULL;
        }
    }
}

const char *
epp_host_name_fault(const char *name)
{
    const char *fault = epp_dns_name_fault(name), *dot = strrchr(name, '.');

    if (fault != NULL) {
        return fault;
    }

    if (dot == NULL) {
        return "Name is not fully qualified";
    }

    return dot[1 + strspn(dot + 1, EPP_DIGITS)] == '\0' ? "The last label is all digits" : NULL;
}

/* RFC 5893 section 2: libidn2 omits rule 4, and rule 3 for a label that ends with a mark. */
static bool
keeps_bidi_rule(const uint32_t *label)
{
    const unsigned right_to_left = 1U << UC_BIDI_R | 1U << UC_BIDI_AL;
    const unsigned numbers = 1U << UC_BIDI_EN | 1U << UC_BIDI_AN;
    unsigned seen = 0, last = 0;

    for (; *label != 0; label++) {
        int class = uc_bidi_class(*label);

        last = class != UC_BIDI_NSM ? 1U << class : last;
        seen |= last;
    }

    return (seen & right_to_left) == 0
           || ((last & (right_to_left | numbers)) != 0 && (seen & numbers) != numbers);
}

/* RFC 5891 4.2.1: it decodes to a valid U-label, which encodes to the same A-label again. */
static bool
is_a_label(const char *label)
{
    uint8_t *checked = NULL;
    uint32_t *decoded = NULL;
    bool valid = idn2_register_u8(NULL, (const uint8_t *) label, &checked, 0) == IDN2_OK
                 && idn2_to_unicode_8z4z(label, &decoded, 0) == IDN2_OK && keeps_bidi_rule(decoded);

    idn2_free(checked);
    idn2_free(decoded);

    return valid;
}

const char *
epp_first_label_fault(const char *name)
{
    char label[MAX_LABEL + 1];
    size_t len = strcspn(name, ".");

    if (len < 4 || len > MAX_LABEL || name[2] != '-' || name[3] != '-') {
        return NULL;
    }

    if (name[0] != 'x' || name[1] != 'n') {
        return "Only xn-- may have -- at 3 and 4";
    }

    memcpy(label, name, len);
    label[len] = '\0';

    return is_a_label(label) ? NULL : "Not a valid IDNA2008 label";
}

bool
epp_name_to_ascii(const char *typed, char name[EPP_NAME_SIZE], char *error)
{
    uint8_t *encoded = NULL;
    int rc = epp_text_is_ascii(typed) ? IDN2_OK
                                      : idn2_lookup_u8((const uint8_t *) typed, &encoded,
                                                       IDN2_NONTRANSITIONAL | IDN2_NFC_INPUT);
    int len = snprintf(name, EPP_NAME_SIZE, "%s", encoded != NULL ? (char *) encoded : typed);

    idn2_free(encoded);

    if (rc != IDN2_OK) {
        snprintf(error, EPP_ERROR_SIZE, "is not valid by IDNA2008: %s", idn2_strerror(rc));
        return false;
    }

    if (len >= EPP_NAME_SIZE) {
        snprintf(error, EPP_ERROR_SIZE, "is not a name: it is over %d characters", MAX_NAME);
        return false;
    }

    if (len > 1 && name[len - 1] == '.') {
        name[len - 1] = '\0';
    }

    for (char *p = name; *p != '\0'; p++) {
        *p = (char) (*p >= 'A' && *p <= 'Z' ? *p - 'A' + 'a' : *p);
    }

    return true;
}

const char *
epp_name_to_unicode(epp_arena_t *arena, const char *name)
{
    char unicode[4 * EPP_NAME_SIZE], *decoded = NULL;

    if (strstr(name, "xn--") == NULL || idn2_to_unicode_8z8z(name, &decoded, 0) != IDN2_OK) {
        return NULL;
    }

    /* An allocation in the arena may not return. */
    snprintf(unicode, sizeof(unicode), "%s", decoded);
    idn2_free(decoded);

    return epp_text_is_ascii(unicode) ? NULL : epp_strdup(arena, unicode);
}

bool
epp_dns_name_within(const char *name, const char *ancestor)
{
    size_t len = strlen(name), tail = strlen(ancestor);

    return len >= tail && epp_streq(name + len - tail, ancestor)
           && (len == tail || name[len - tail - 1] == '.');
}
