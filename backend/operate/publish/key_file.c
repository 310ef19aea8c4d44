/* A TSIG key, as the tools of Knot and BIND write it. No message ever quotes the secret. */

#include <openssl/crypto.h>
#include <stdlib.h>

#include "core/text.h"
#include "operate/publish/public.h"

#define GAPS " \t\"'{};"
#define BASE64 EPP_LETTERS EPP_DIGITS "+/"

typedef struct {
    const char *algorithm, *name, *secret;
    unsigned secrets;
} fields_t;

/* Those that ldns can sign with. */
static const struct {
    const char *word, *name;
} algorithms[] = {
    {"hmac-sha256", "hmac-sha256."},
    {"hmac-sha512", "hmac-sha512."},
    {"hmac-sha1", "hmac-sha1."},
    {"hmac-md5", "hmac-md5.sig-alg.reg.int."},
};

/* "[ALGORITHM:]NAME:SECRET" */
static void
read_triple(char *word, fields_t *fields)
{
    const char *first = strsep(&word, ":"), *second = strsep(&word, ":");

    fields->algorithm = word != NULL ? first : algorithms[0].word;
    fields->name = word != NULL ? second : first;
    fields->secret = word != NULL ? word : second;
    fields->secrets++;
}

/* Knot's configuration and BIND's both have each value after a keyword, on the same line. */
static void
read_line(char *line, fields_t *fields)
{
    char *rest;

    for (char *word = strtok_r(line, GAPS, &rest);
         word != NULL && *word != '#' && strncmp(word, "//", 2) != 0;
         word = strtok_r(NULL, GAPS, &rest)) {
        size_t len = strcspn(word, ":");

        if (word[len] == ':' && word[len + 1] != '\0') {
            read_triple(word, fields);

        } else if (epp_streq(word, "key") || epp_streq(word, "id:")) {
            fields->name = strtok_r(NULL, GAPS, &rest);

        } else if (epp_word_index("algorithm", word, len) == 0) {
            fields->algorithm = strtok_r(NULL, GAPS, &rest);

        } else if (epp_word_index("secret", word, len) == 0) {
            fields->secret = strtok_r(NULL, GAPS, &rest);
            fields->secrets++;
        }
    }
}

static bool
is_base64(const char *text)
{
    size_t len = strlen(text), digits = strspn(text, BASE64);

    return len > 0 && len % 4 == 0 && len - digits <= 2
           && strspn(text + digits, "=") == len - digits;
}

static const char *
make_key(const fields_t *fields, epp_tsig_key_t *key)
{
    if (fields->secrets > 1) {
        return "it has more than one key";
    }

    if (fields->algorithm == NULL || fields->name == NULL || fields->secret == NULL) {
        return "it is no key as \"keymgr -t NAME\" or \"tsig-keygen NAME\" writes one";
    }

    key->algorithm = NULL;

    for (size_t i = 0; i < epp_countof(algorithms); i++) {
        if (strcasecmp(fields->algorithm, algorithms[i].word) == 0) {
            key->algorithm = algorithms[i].name;
        }
    }

    if (key->algorithm == NULL) {
        return "its algorithm must be hmac-sha256, hmac-sha512, hmac-sha1 or hmac-md5";
    }

    if (!is_base64(fields->secret) || strlen(fields->secret) >= sizeof(key->secret)) {
        return "its secret is not in base64, or is too long";
    }

    if (*fields->name == '\0' || strlen(fields->name) >= sizeof(key->name)) {
        return "its name is empty or too long";
    }

    snprintf(key->name, sizeof(key->name), "%s", fields->name);
    snprintf(key->secret, sizeof(key->secret), "%s", fields->secret);

    return NULL;
}

bool
epp_tsig_key_read(const char *path, epp_tsig_key_t *key, char *error)
{
    char *text = epp_file_text(path, EPP_SMALL_FILE, error);
    fields_t fields = {0};

    if (text == NULL) {
        return false;
    }

    size_t len = strlen(text);

    for (char *rest = text; rest != NULL;) {
        read_line(strsep(&rest, "\n"), &fields);
    }

    const char *fault = make_key(&fields, key);

    if (fault != NULL) {
        snprintf(error, EPP_ERROR_SIZE, "cannot use %s: %s", path, fault);
    }

    OPENSSL_cleanse(text, len);
    free(text);

    return fault == NULL;
}
