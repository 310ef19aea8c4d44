/* GnuPG in a home of its own, which holds only the keys that it is given, and without a network. */

#ifndef EPP_GNUPG_H
#define EPP_GNUPG_H

#include <gpgme.h>
#include <limits.h>

#include "operate.h"

#define EPP_GNUPG_KEYS 8 /* in one file */

/* Zeroed, it is closed. The lists of keys end with a NULL. */
typedef struct {
    gpgme_ctx_t context;
    gpgme_key_t own[EPP_GNUPG_KEYS + 1], peer[EPP_GNUPG_KEYS + 1];
    char *passphrase;
    char home[PATH_MAX];
    pid_t janitor;
    int leash;
} epp_gnupg_t;

bool epp_gnupg_open(epp_gnupg_t *gnupg, const epp_ryde_keys_t *keys, char *error);
void epp_gnupg_close(epp_gnupg_t *gnupg);

/* True for no error. Otherwise it says "cannot DOING: …". */
bool epp_gnupg_did(gpgme_error_t result, const char *doing, char *error);
/* Whether one of those keys has signed the whole file. */
bool epp_gnupg_verify(epp_gnupg_t *gnupg, const gpgme_key_t *keys, int fd, epp_bytes_t signature,
                      char *error);
/* The file, from its start. */
gpgme_error_t epp_gnupg_file(int fd, gpgme_data_t *data);

#endif
