/* WHOIS's queries. Each answer must be lines that end with CR LF and have no other control. */

#include "../lookup.h"

static void
check(const epp_lookup_answer_t *answer)
{
    const char *p = answer->body.data, *end = p + answer->body.len;

    fuzz_require(p < end && end[-1] == '\n', "the last line has no end");

    for (; p < end; p++) {
        if (*p == '\r' && p[1] == '\n') {
            p++;
        } else {
            fuzz_require((unsigned char) *p >= ' ', "the answer has the character %d", *p);
        }
    }
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_ask_lines(&(fuzz_outlet_t){epp_whois_begin, check}, (const char *) data, size);

    return 0;
}
