/* E-mail addresses, which the schema does not check. */

#include "core/address.h"
#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/contact/contact.h"

#define MAX_EMAIL 254
#define MAX_LOCAL_PART 64
#define ATOM EPP_LETTERS EPP_DIGITS "!#$%&'*+-/=?^_`{|}~"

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
