/* Finding a zone's tables, and a domain's. */

#include "extensions/idn/tables.h"

#include <strings.h>

epp_idn_table_t *
epp_idn_table_named(const Epp__Zone *zone, const char *tag)
{
    for (size_t i = 0; i < zone->n_idn_tables; i++) {
        if (strcasecmp(zone->idn_tables[i]->tag, tag) == 0) {
            return zone->idn_tables[i];
        }
    }

    return NULL;
}

const epp_idn_table_t *
epp_domain_idn_table(const epp_config_t *config, const epp_object_t *object)
{
    if (object->domain == NULL || *object->domain->idn_table == '\0') {
        return NULL;
    }

    const epp_zone_t *zone = epp_zone_of(config, object->name);

    return zone != NULL ? epp_idn_table_named(zone->record, object->domain->idn_table) : NULL;
}
