/* RDAP's queries, as nginx hands them over: decoded. Each answer must be JSON without markup. */

#include <jansson.h>

#include "../lookup.h"

static epp_txn_t *
begin(epp_directory_t *directory, epp_bytes_t query)
{
    const char *mark = memchr(query.data, '?', query.len);
    epp_rdap_request_t request = {.base = "https://localhost/", .asked = query, .path = query};

    if (mark != NULL) {
        request.path.len = (size_t) (mark - query.data);
        request.args = (epp_bytes_t){mark + 1, query.len - request.path.len - 1};
    }

    return epp_rdap_begin(directory, &request);
}

static void
check(const epp_lookup_answer_t *answer)
{
    json_error_t error;
    json_t *json = json_loadb(answer->body.data, answer->body.len, JSON_REJECT_DUPLICATES, &error);

    fuzz_require(json != NULL, "%s in %.*s", error.text, (int) answer->body.len, answer->body.data);
    fuzz_require(json_integer_value(json_object_get(json, "errorCode"))
                     == (answer->status == 200 ? 0 : answer->status),
                 "the errorCode is not the status");
    fuzz_require(json_is_array(json_object_get(json, "rdapConformance")), "no rdapConformance");
    fuzz_require(memchr(answer->body.data, '<', answer->body.len) == NULL, "a bare <");
    json_decref(json);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_ask_lines(&(fuzz_outlet_t){begin, check}, (const char *) data, size);

    return 0;
}
