/* The lines of a master file (RFC 1035 section 5). */

#ifndef EPP_MASTER_FILE_H
#define EPP_MASTER_FILE_H

#include "operate/zone/records.h"

/* A serial above all that the zone has had; the commit makes it the last. */
epp_result_t epp_master_file_serial(epp_txn_t *txn, const char *origin, uint32_t *serial);
void epp_master_file_soa(epp_buffer_t *out, const epp_zone_t *zone, uint32_t serial);
void epp_master_file_records(epp_buffer_t *out, const epp_rrs_t *rrs);

#endif
