/*
 * The check of signed marks. Only one mark was ever signed under the CA in
 * t/fuzz/clearinghouse.pem, whose key is gone. So whatever is accepted must say just what that one
 * says.
 */

#include <openssl/pem.h>

#include "../fuzz.h"
#include "extensions/launch/signature.h"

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

    return 0;
}
