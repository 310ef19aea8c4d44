/* Registrars' ledgers, for the operator. */

#ifndef EPP_LEDGER_PUBLIC_H
#define EPP_LEDGER_PUBLIC_H

#include "protocol/public.h"

typedef struct {
    int64_t time;
    const char *operation, *object, *svtrid, *amount, *balance;
} epp_statement_line_t;

typedef struct {
    const char *registrar;
    int64_t since, until; /* both included; INT64_MAX is now */
    char currency[4];     /* filled in before the first line */
} epp_statement_t;

typedef void (*epp_statement_pt)(const epp_statement_line_t *line, void *data);

/* Gives the opening balance, each booking, and the closing balance. */
epp_result_t epp_admin_statement(epp_admin_t *admin, epp_statement_t *statement,
                                 epp_statement_pt visit, void *data);

typedef struct {
    epp_statement_t statement; /* "until" is given; the rest is filled in for each line */
    void (*take)(const char *id, const epp_statement_line_t *line, void *data);
    /* Called after the last line. Nothing is removed unless it says that they are all safe. */
    bool (*keep)(void *data);
    void *data;
    const char *note; /* for the journal */
} epp_ledger_archive_t;

/* Hands over every ledger's old entries, and then puts their sum in their place. */
epp_result_t epp_admin_archive_ledgers(epp_admin_t *admin, epp_ledger_archive_t *archive);

#endif
