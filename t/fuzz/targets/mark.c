/*
 * The readers of what comes from the Trademark Clearinghouse: each input is a signed mark, and both
 * kinds of list. Only one mark was ever signed under the CA in t/fuzz/clearinghouse.pem, whose key
 * is gone. So whatever is accepted must say just what that one says.
 */

#include <openssl/pem.h>

#include "../fuzz.h"
#include "extensions/launch/signature.h"
#include "operate/lists/reader.h"

#define NOW 1830297600 /* 2028, when the mark and its certificate are valid */

static epp_verification_t genuine, tried;

static epp_bytes_t
next_block(FILE *file)
{
    char *name, *header;
    unsigned char *data;
    long len;

    fuzz_require(file != NULL && PEM_read(file, &name, &header, &data, &len) == 1,
                 "t/fuzz/clearinghouse.pem cannot be read");
    OPENSSL_free(name);
    OPENSSL_free(header);

    return (epp_bytes_t){(const char *) data, (size_t) len};
}

static void
prepare(void)
{
    FILE *file = fopen("t/fuzz/clearinghouse.pem", "r");

    genuine.ca = next_block(file);
    genuine.crl = next_block(file);
    genuine.document = fuzz_read_file("t/fuzz/corpus/mark/genuine");
    genuine.label = "brand";
    genuine.now = NOW;
    fclose(file);

    fuzz_require(epp_signature_prepare(), "xmlsec cannot be set up");
    epp_signature_verify(&genuine);
    fuzz_require(genuine.code == EPP_OK, "the genuine mark is refused: %s", genuine.fault);
    tried = genuine;
}

static void
count_remark(size_t line, const char *text, void *data)
{
    fuzz_require(*text != '\0', "an empty remark on line %zu", line);
    ++*(size_t *) data;
}

static void
read_list(epp_list_type_t type, epp_bytes_t file)
{
    epp_arena_t arena = {0};
    epp_map_t labels = {.arena = &arena};
    size_t remarks = 0;
    int64_t created_at = 0;
    size_t faults = epp_tmch_list_read(type, file, &(epp_observer_t){count_remark, &remarks},
                                       &labels, &created_at);

    fuzz_require(remarks == faults && (faults > 0 || created_at > 0),
                 "%zu bad lines and %zu remarks, or a list without a date", faults, remarks);
    epp_arena_free(&arena);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (genuine.label == NULL) {
        prepare();
    }

    tried.document = (epp_bytes_t){(const char *) data, size};
    epp_signature_verify(&tried);

    fuzz_require(tried.code == EPP_OK
                     ? epp_streq(tried.id, genuine.id) && epp_streq(tried.mark, genuine.mark)
                     : *tried.fault != '\0',
                 "a mark that nobody has signed is accepted, or one is refused without a reason");

    read_list(EPP_DNL, tried.document);
    read_list(EPP_SMDRL, tried.document);

    return 0;
}
