/* The shape of the tables of settings. */

#ifndef EPP_SETTINGS_TABLE_H
#define EPP_SETTINGS_TABLE_H

#include "store/settings.h"

typedef enum {
    EPP_SETTING_NUMBER,
    EPP_SETTING_DURATION,
    EPP_SETTING_PERIOD,
    EPP_SETTING_MONEY,
    EPP_SETTING_THRESHOLD, /* any amount, or "off" */
    EPP_SETTING_CHOICE,
    EPP_SETTING_SET,
    EPP_SETTING_TEXT
} epp_setting_type_t;

#define EPP_NO_FIELD SIZE_MAX

typedef struct {
    epp_setting_t about;
    size_t field;
    epp_setting_type_t type;
    const char *words; /* of a choice or a set; for a text, what it should look like */
    int64_t min, max;  /* of a number */
    bool (*accepts)(const char *text); /* a text, beyond its being one line */
} epp_setting_row_t;

/* By scope. Each ends with a row that has no key. */
extern const epp_setting_row_t *const epp_setting_tables[];

#endif
