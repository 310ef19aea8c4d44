/*
 * A scratch file that is written and then read, once. A deposit's counts and its size in the tar
 * go before its objects, which do not fit in memory. The file has no name, and is encrypted with a
 * key that only this process has.
 */

#ifndef EPP_SPOOL_H
#define EPP_SPOOL_H

#include <openssl/evp.h>
#include <sys/types.h>

#include "core/public.h"

/* Zeroed, it is closed. */
typedef struct {
    FILE *file;
    EVP_CIPHER_CTX *writer, *reader;
    int64_t size;
    bool reading;
} epp_spool_t;

bool epp_spool_open(epp_spool_t *spool, const char *folder, char *error);
/* It overwrites the text. */
bool epp_spool_write(epp_spool_t *spool, char *text, size_t len, char *error);
ssize_t epp_spool_read(epp_spool_t *spool, char *buffer, size_t size, char *error);
void epp_spool_close(epp_spool_t *spool);

#endif
