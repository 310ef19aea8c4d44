/* Random bytes, and the ids that are made of them. */

#include <stdlib.h>
#include <time.h>
#include <openssl/rand.h>

#include "store/repository.h"

void
epp_random(epp_repository_t *repository, void *bytes, size_t len)
{
    /* A call of OpenSSL's generator costs far more than the bytes it gives. */
    if (len > repository->random_left) {
        if (RAND_bytes(repository->random, sizeof(repository->random)) != 1) {
            abort(); /* nothing could be unique or secret any more */
        }

        repository->random_left = sizeof(repository->random);
    }

    repository->random_left -= len;
    memcpy(bytes, repository->random + repository->random_left, len);
}

static char *
put_base32(char *p, uint64_t bits, int digits)
{
    for (int i = digits - 1; i >= 0; i--) {
        *p++ = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"[(bits >> (5 * i)) & 31];
    }

    return p;
}

char *
epp_unique_id(epp_repository_t *repository, epp_arena_t *arena, char letter)
{
    char *id = epp_calloc(arena, 1 + 9 + 11 + 1);
    struct timespec now;
    uint64_t random;

    clock_gettime(CLOCK_REALTIME, &now);
    epp_random(repository, &random, sizeof(random));

    id[0] = letter;
    put_base32(put_base32(id + 1, (uint64_t) (now.tv_sec * 1000 + now.tv_nsec / 1000000), 9),
               random, 11);

    return id;
}
