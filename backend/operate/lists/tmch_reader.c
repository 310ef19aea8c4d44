/* The clearinghouse's DNL list and SMD revocation list (RFC 9361 6.1 and 6.2). */

#include <strings.h>

#include "core/text.h"
#include "operate/lists/reader.h"

#define MAX_LABEL 63
#define MAX_KEY 255

static const char *const headers[] = {
    [EPP_DNL] = "DNL,lookup-key,insertion-datetime",
    [EPP_SMDRL] = "smd-id,insertion-datetime",
};

/* A label that no zone would register does no harm here, and must not keep the list out. */
static const char *
read_entry(epp_list_type_t type, char *line, epp_map_t *labels)
{
    epp_listing_t *listing = epp_record_new(labels->arena, EPP_TYPE(listing));

    listing->label = epp_text_lower(labels->arena, strsep(&line, ","));
    listing->claim_key = type == EPP_DNL && line != NULL ? strsep(&line, ",") : "";

    if (!epp_tmch_listing_is_valid(type, listing)) {
        return type == EPP_DNL ? "expected a label in ASCII, and then its key"
                               : "expected the id of a mark, such as 0001-65535";
    }

    if (line == NULL || !epp_time_parse(line, &listing->inserted_at) || listing->inserted_at < 0) {
        return "expected a time such as 2030-01-31T16:00:00.0Z at the end";
    }

    if (epp_map_get(labels, listing->label) == NULL) {
        epp_map_add(labels, listing->label, listing);
    }

    return NULL;
}

bool
epp_tmch_listing_is_valid(epp_list_type_t type, const epp_listing_t *listing)
{
    const char *label = listing->label;
    size_t len =
        strspn(label, type == EPP_DNL ? "abcdefghijklmnopqrstuvwxyz-" EPP_DIGITS : "-" EPP_DIGITS);

    return len > 0 && label[len] == '\0' && len <= (type == EPP_DNL ? MAX_LABEL : MAX_KEY)
           && (type != EPP_DNL || epp_text_is_token(listing->claim_key, 1, MAX_KEY));
}

static const char *
read_line(epp_list_type_t type, size_t number, char *line, epp_map_t *labels, int64_t *created_at)
{
    if (number == 1) {
        return strncmp(line, "1,", 2) == 0 && epp_time_parse(line + 2, created_at)
                       && *created_at > 0
                   ? NULL
                   : "expected the version 1, a comma, and the time when the list was made";
    }

    if (number == 2) {
        return strcasecmp(line, headers[type]) == 0
                   ? NULL
                   : epp_concat(labels->arena, "expected the header ", headers[type]);
    }

    return *line != '\0' ? read_entry(type, line, labels) : NULL;
}

size_t
epp_tmch_list_read(epp_list_type_t type, epp_bytes_t file, const epp_observer_t *observer,
                   epp_map_t *labels, int64_t *created_at)
{
    char *rest = epp_alloc(labels->arena, EPP_DECODED_SIZE(file.len));
    size_t number = epp_file_decode(file, rest), faults = 0;

    if (number != 0) {
        observer->remark(number, "the file is not text", observer->data);
        return 1;
    }

    /* After a bad first or second line, it is some other file. */
    for (number = 1; number <= 2 ? faults == 0 : rest != NULL; number++) {
        char none[] = "";
        char *line = epp_line_trim(rest != NULL ? strsep(&rest, "\n") : none);
        const char *fault = read_line(type, number, line, labels, created_at);

        if (fault != NULL) {
            observer->remark(number, fault, observer->data);
            faults++;
            rest = number <= 2 ? NULL : rest;
        }
    }

    return faults;
}
