/* Reading and checking a dump. It needs no Redis. */

#include <errno.h>

#include "ctl.h"
#include "wire/epp_gate.h"

#define MAX_LINE ((size_t) 16 << 20)

/* By the schemas that frames are checked with. */
static bool
validate(epp_bytes_t frame, char *error)
{
    static epp_gate_t *gate;
    epp_document_t document;

    if (gate == NULL) {
        gate = ctl_checked(epp_gate_create(epp_dialect_schema(epp_dialect_named("std69"))));
    }

    epp_gate_admit(gate, frame, true, &document);
    xmlFreeDoc(document.doc);
    memcpy(error, document.reason, EPP_ERROR_SIZE);

    return document.verdict == EPP_OK;
}

/* Gives its length, 0 at the end, and more than MAX_LINE as soon as it is too long. */
static size_t
read_line(FILE *file, char *line)
{
    size_t len = 0;

    for (int c = 0; c != '\n' && len <= MAX_LINE && (c = getc_unlocked(file)) != EOF;) {
        line[len++] = (char) c;
    }

    line[len] = '\0';

    return len;
}

static bool
add_line(epp_load_t *load, const epp_observer_t *observer, size_t number, epp_bytes_t text)
{
    char error[EPP_ERROR_SIZE];
    Epp__Line *line = ctl_json_read(text, &epp__line__descriptor, error);

    if (line == NULL) {
        observer->remark(number, error, observer->data);
    }

    bool go_on = epp_load_add(load, number, line);

    protobuf_c_message_free_unpacked((ProtobufCMessage *) line, NULL);

    return go_on;
}

epp_load_t *
ctl_dump_read(FILE *file, epp_repository_t *repository, const epp_observer_t *observer,
              size_t *faults)
{
    static char line[MAX_LINE + 2];
    epp_load_t *load = ctl_checked(
        epp_load_create(repository, &(epp_load_options_t){*observer, ctl_progress, validate}));
    bool go_on = true, whole = true;

    for (size_t number = 1, len; go_on && (len = read_line(file, line)) > 0; number++) {
        if (len > MAX_LINE) {
            observer->remark(number, "the line is longer than 16 MiB", observer->data);
            whole = false;
            break;
        }

        size_t mark = strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;

        if (mark + strspn(line + mark, " \t\r\n") < len) {
            go_on = add_line(load, observer, number, (epp_bytes_t){line + mark, len - mark});
        }

        ctl_progress("lines read", number);
    }

    if (ferror(file)) {
        observer->remark(0, strerror(errno), observer->data);
        whole = false;
    }

    *faults = whole ? epp_load_check(load) : 1; /* what is missing would only add false ones */

    return load;
}
