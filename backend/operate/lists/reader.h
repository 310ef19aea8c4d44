/* Reading a list of names from a file. It is a pure function of the file's bytes. */

#ifndef EPP_LIST_READER_H
#define EPP_LIST_READER_H

#include "operate/lists/draft.h"

typedef struct {
    epp_list_type_t type;
    const char *zone;
    int decimals;
} epp_list_form_t;

/* Fills the map with an epp_listing_t for each label, and returns the number of bad lines. */
size_t epp_list_read(const epp_list_form_t *form, epp_bytes_t file, const epp_observer_t *observer,
                     epp_map_t *labels);

/* Likewise one of the clearinghouse's lists, which says when it was made. */
size_t epp_tmch_list_read(epp_list_type_t type, epp_bytes_t file, const epp_observer_t *observer,
                          epp_map_t *labels, int64_t *created_at);
bool epp_tmch_listing_is_valid(epp_list_type_t type, const epp_listing_t *listing);

#endif
