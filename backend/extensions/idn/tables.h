/* The IDN tables that are in force. A zone's are zone->record->idn_tables. */

#ifndef EPP_IDN_TABLES_H
#define EPP_IDN_TABLES_H

#include "store/txn.h"

typedef Epp__IdnTable epp_idn_table_t;

/* By its tag, whatever the case; NULL if the zone has none such. */
epp_idn_table_t *epp_idn_table_named(const Epp__Zone *zone, const char *tag);
/* NULL for a name in ASCII, and for an IDN that fits no table of its zone. It reads nothing. */
const epp_idn_table_t *epp_domain_idn_table(const epp_config_t *config, const epp_object_t *object);

#endif
