/* E-mail addresses and country codes, which the schema does not check. */

#include "core/address.h"
#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/contact/contact.h"

#define MAX_EMAIL 254
#define MAX_LOCAL_PART 64
#define ATOM EPP_LETTERS EPP_DIGITS "!#$%&'*+-/=?^_`{|}~"

static const char countries[] =
    "AD|AE|AF|AG|AI|AL|AM|AO|AQ|AR|AS|AT|AU|AW|AX|AZ|BA|BB|BD|BE|BF|BG|BH|BI|BJ|BL|BM|BN|BO|BQ|"
    "BR|BS|BT|BV|BW|BY|BZ|CA|CC|CD|CF|CG|CH|CI|CK|CL|CM|CN|CO|CR|CU|CV|CW|CX|CY|CZ|DE|DJ|DK|DM|"
    "DO|DZ|EC|EE|EG|EH|ER|ES|ET|FI|FJ|FK|FM|FO|FR|GA|GB|GD|GE|GF|GG|GH|GI|GL|GM|GN|GP|GQ|GR|GS|"
    "GT|GU|GW|GY|HK|HM|HN|HR|HT|HU|ID|IE|IL|IM|IN|IO|IQ|IR|IS|IT|JE|JM|JO|JP|KE|KG|KH|KI|KM|KN|"
    "KP|KR|KW|KY|KZ|LA|LB|LC|LI|LK|LR|LS|LT|LU|LV|LY|MA|MC|MD|ME|MF|MG|MH|MK|ML|MM|MN|MO|MP|MQ|"
    "MR|MS|MT|MU|MV|MW|MX|MY|MZ|NA|NC|NE|NF|NG|NI|NL|NO|NP|NR|NU|NZ|OM|PA|PE|PF|PG|PH|PK|PL|PM|"
    "PN|PR|PS|PT|PW|PY|QA|RE|RO|RS|RU|RW|SA|SB|SC|SD|SE|SG|SH|SI|SJ|SK|SL|SM|SN|SO|SR|SS|ST|SV|"
    "SX|SY|SZ|TC|TD|TF|TG|TH|TJ|TK|TL|TM|TN|TO|TR|TT|TV|TW|TZ|UA|UG|UM|US|UY|UZ|VA|VC|VE|VG|VI|"
    "VN|VU|WF|WS|YE|YT|ZA|ZM|ZW|";

bool
epp_country_is_valid(const char *code)
{
    return epp_word_index(countries, code, strlen(code)) >= 0;
}

/* Each gives the end of the local part, or NULL. */
static const char *
skip_dot_atom(const char *p)
{
    for (;; p++) {
        size_t len = strspn(p, ATOM);

        if (len == 0) {
            return NULL;
        }

        p += len;

        if (*p != '.') {
            return p;
        }
    }
}

static const char *
skip_quoted(const char *p)
{
    for (p++; *p != '"'; p++) {
        p += *p == '\\';

        if (*p < ' ' || *p > '~') {
            return NULL;
        }
    }

    return p + 1;
}

static bool
is_mail_domain(epp_arena_t *arena, const char *domain)
{
    char *lower = epp_text_lower(arena, domain);
    size_t len = strlen(lower);
    epp_ip_t ip;

    if (len < 2 || lower[0] != '[' || lower[len - 1] != ']') {
        return epp_host_name_fault(lower) == NULL;
    }

    lower[len - 1] = '\0';

    return epp_ip_parse(lower + (strncmp(lower, "[ipv6:", 6) == 0 ? 6 : 1), &ip);
}

bool
epp_email_is_valid(epp_arena_t *arena, const char *email)
{
    const char *at = *email == '"' ? skip_quoted(email) : skip_dot_atom(email);

    return at != NULL && *at == '@' && at - email <= MAX_LOCAL_PART && strlen(email) <= MAX_EMAIL
           && is_mail_domain(arena, at + 1);
}
