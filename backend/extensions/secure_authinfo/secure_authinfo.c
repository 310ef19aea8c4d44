/* RFC 9154: an authInfo is strong, stored as a hash, and never shown. */

#include "extensions/secure_authinfo/secure_authinfo.h"

#include "core/text.h"
#include "registry/object/auth_info.h"

#define MIN_DISTINCT 8

#define LOWER "abcdefghijklmnopqrstuvwxyz"
#define UPPER "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* 4.1: how many random characters of an alphabet make 128 bits. The narrowest comes first. */
static const struct {
    const char *characters;
    size_t length;
} alphabets[] = {
    {EPP_DIGITS, 39},       {EPP_DIGITS "abcdef", 32}, {EPP_DIGITS "ABCDEF", 32},
    {EPP_DIGITS LOWER, 25}, {EPP_DIGITS UPPER, 25},    {EPP_DIGITS EPP_LETTERS, 22},
};

#define PRINTABLE_LENGTH 20

static bool
offered(const epp_config_t *config)
{
    return config->policy.secure_authinfo;
}

static size_t
length_needed(const char *password)
{
    for (size_t i = 0; i < epp_countof(alphabets); i++) {
        if (password[strspn(password, alphabets[i].characters)] == '\0') {
            return alphabets[i].length;
        }
    }

    return PRINTABLE_LENGTH;
}

/* Too few different characters, or one word said twice or more. */
static bool
is_monotonous(const char *password)
{
    size_t len = strlen(password), distinct = 0;

    for (size_t i = 0; i < len; i++) {
        distinct += strchr(password, password[i]) == password + i;

        if (i > 0 && i <= len / 2 && memcmp(password, password + i, len - i) == 0) {
            return true;
        }
    }

    return distinct < MIN_DISTINCT;
}

/* 5.2 */
static epp_result_t
keep_auth(epp_txn_t *txn, epp_object_t *object, const char *password)
{
    if (epp_char_count(password) < length_needed(password) || is_monotonous(password)) {
        return epp_refuse(txn, EPP_INVALID_AUTHINFO, "authInfo", NULL,
                          "An authInfo is empty or has 128 random bits: 20 characters with "
                          "punctuation, 25 letters and digits, or 32 hexadecimal digits");
    }

    return epp_auth_hash(txn, object, password);
}

const epp_extension_t epp_secure_authinfo_extension = {
    .prefix = "secureAuthInfo",
    .uri = EPP_URI("epp:secure-authinfo-transfer-1.0"),
    .offered = offered,
    .keep_auth = keep_auth,
};
