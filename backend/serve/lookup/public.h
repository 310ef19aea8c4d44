/* Look-ups by the public: RDAP and WHOIS. They only read, and need no key file. */

#ifndef EPP_LOOKUP_PUBLIC_H
#define EPP_LOOKUP_PUBLIC_H

#include "store/public.h"

#define EPP_QUERY_MAX 1024 /* bytes of an RDAP path, or of a WHOIS line with its end */

/* What a process keeps from one look-up to the next: the names by which registrars are known. */
typedef struct epp_directory_s epp_directory_t;

/* NULL when memory is short. */
epp_directory_t *epp_directory_create(epp_repository_t *repository);
void epp_directory_free(epp_directory_t *directory);

typedef struct {
    const char *base; /* the URL of the service, which ends with a slash and outlives the look-up */
    epp_bytes_t asked; /* the rest of the URL, as it was sent */
    epp_bytes_t path;  /* the same without its arguments, decoded */
    epp_bytes_t args;  /* what follows the "?", not decoded */
    bool trusted;      /* contacts are shown whole */
    unsigned refused;  /* an HTTP status with which the server has refused it already; or 0 */
} epp_rdap_request_t;

/* Each returns NULL when memory is short, and copies what it needs. */
epp_txn_t *epp_rdap_begin(epp_directory_t *directory, const epp_rdap_request_t *request);
epp_txn_t *epp_whois_begin(epp_directory_t *directory, epp_bytes_t line);
/* Succeeds if the repository can be read. */
epp_txn_t *epp_ping_begin(epp_repository_t *repository);

typedef struct {
    epp_bytes_t body;
    unsigned status;  /* as in HTTP, for WHOIS too */
    const char *kind; /* "domain", "nameserver", "entity", "ip" or "help"; "" if that is unclear */
    const char *name; /* of the domain or host that was asked for, as A-labels; or "" */
} epp_lookup_answer_t;

/* Call once, when it is done; false if memory is short. The answer lives as long as "txn". */
bool epp_lookup_finish(epp_txn_t *txn, epp_lookup_answer_t *answer);

#endif
