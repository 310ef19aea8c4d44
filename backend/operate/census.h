/* Counting the objects that belong to something, in one pass. */

#ifndef EPP_CENSUS_H
#define EPP_CENSUS_H

#include "operate/link/admin.h"

typedef struct {
    const char *owner;
    bool (*belongs)(const epp_config_t *config, const epp_object_t *object, const char *owner);
    epp_progress_pt progress; /* may be NULL */
    epp_count_pt report;      /* is told of each kind at the end */
    void *data;
} epp_census_t;

/* Objects are seen as of now, each at its own moment. */
epp_result_t epp_census_take(epp_admin_t *admin, const epp_census_t *census);

#endif
