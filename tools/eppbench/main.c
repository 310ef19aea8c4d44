/* eppbench: a load generator for any EPP server. */

#include <getopt.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <sys/resource.h>

#include <openssl/rand.h>

#include "bench.h"

#define EXIT_USAGE 2
#define MAX_ZONE 200

typedef enum {
    TEXT,
    NUMBER,
    SWITCH,
    SECRET_FILE
} option_type_t;

#define FIELD(name) offsetof(bench_t, name)

/* clang-format off */
static const struct {
    const char *name, *value, *help;
    option_type_t type;
    size_t field;
} options[] = {
    {"server",        "HOST:PORT", "where to connect (localhost:700)",              TEXT,   FIELD(client.server)},
    {"ca-file",       "FILE",      "signs the server's certificate (the system's)", TEXT,   FIELD(client.ca_file)},
    {"cert",          "FILE",      "the registrar's certificate",                   TEXT,   FIELD(client.cert_file)},
    {"key",           "FILE",      "its key, unless that is in the same file",      TEXT,   FIELD(client.key_file)},
    {"as",            "ID",        "the registrar",                                 TEXT,   FIELD(registrar)},
    {"password-file", "FILE",      "its password",                             SECRET_FILE, FIELD(password)},
    {"zone",          "NAME",      "where to register (example)",                   TEXT,   FIELD(zone)},
    {"sessions",      "N",         "sessions at once (32)",                         NUMBER, FIELD(n_sessions)},
    {"seconds",       "N",         "how long to run (10, unless --count is given)", NUMBER, FIELD(seconds)},
    {"count",         "N",         "how many commands to send",                     NUMBER, FIELD(count)},
    {"rate",          "N",         "commands a second (as fast as answers come)",   NUMBER, FIELD(rate)},
    {"domains",       "N",         "registered names to choose from (1000)",        NUMBER, FIELD(n_domains)},
    {"seed",          "N",         "of the random choices (1)",                     NUMBER, FIELD(seed)},
    {"prepared",      NULL,        "trust that an earlier run has made the names",  SWITCH, FIELD(prepared)},
    {"bare",          NULL,        "no login and no checks, for a baseline",        SWITCH, FIELD(bare)},
    {"json",          NULL,        "print JSON",                                    SWITCH, FIELD(json)},
};
/* clang-format on */

#define N_OPTIONS (sizeof(options) / sizeof(options[0]))

static void
complain(const char *format, va_list args)
{
    fputs("eppbench: ", stderr);
    vfprintf(stderr, format, args);
    fputc('\n', stderr);
}

void
bench_die(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    complain(format, args);
    va_end(args);
    exit(EXIT_FAILURE);
}

static _Noreturn void
misuse(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    complain(format, args);
    va_end(args);
    fputs("Try \"eppbench --help\".\n", stderr);
    exit(EXIT_USAGE);
}

void *
bench_checked(void *memory)
{
    if (memory == NULL) {
        bench_die("out of memory");
    }

    return memory;
}

static _Noreturn void
help(void)
{
    puts("Usage: eppbench [OPTION...] WORKLOAD\n\n"
         "Puts load on an EPP server, checks each answer, and reports the rate and the latency.\n"
         "It registers names, so use it only on a test system of your own.\n\nWorkloads:");

    for (const bench_workload_t *workload = bench_workloads; workload->name != NULL; workload++) {
        printf("  %-24s %s\n", workload->name, workload->help);
    }

    puts("\nOptions:");

    for (size_t i = 0; i < N_OPTIONS; i++) {
        int used =
            printf("  --%s %s", options[i].name, options[i].value != NULL ? options[i].value : "");

        printf("%*s %s\n", 26 - used, "", options[i].help);
    }

    puts("\nThe rate and the latencies are those of the right answers.\n"
         "At a fixed rate, latency counts from when a command was due to be sent.\n"
         "The exit status is 0, 1 (an answer was wrong, or the run failed) or 2 (usage).");
    exit(EXIT_SUCCESS);
}

static const char *
read_secret(const char *path)
{
    static char *secret;
    char error[EPP_ERROR_SIZE];
    const char *doubt;

    free(secret);

    if ((secret = epp_file_secret(path, &doubt, error)) == NULL) {
        bench_die("%s", error);
    }

    if (doubt != NULL) {
        fprintf(stderr, "eppbench: %s, line 1: it %s, and is taken as it stands\n", path, doubt);
    }

    return secret;
}

static void
set_option(bench_t *bench, size_t i, const char *value)
{
    void *field = (char *) bench + options[i].field;
    char *end;

    if (options[i].type == SWITCH) {
        *(bool *) field = true;

    } else if (options[i].type == NUMBER) {
        long long number = strtoll(value, &end, 10);

        if (*end != '\0' || number < 1 || number > INT32_MAX) {
            misuse("--%s takes a positive number", options[i].name);
        }

        *(int64_t *) field = number;

    } else {
        *(const char **) field = options[i].type == SECRET_FILE ? read_secret(value) : value;
    }
}

static void
parse(bench_t *bench, int argc, char **argv)
{
    struct option known[N_OPTIONS + 3] = {[N_OPTIONS] = {"help", no_argument, NULL, 'h'},
                                          {"version", no_argument, NULL, 'V'}};

    for (size_t i = 0; i < N_OPTIONS; i++) {
        known[i] = (struct option){options[i].name, options[i].value != NULL, NULL, 0};
    }

    opterr = 0;

    for (int found, i = 0; (found = getopt_long(argc, argv, "h", known, &i)) != -1;) {
        if (found == 0) {
            set_option(bench, (size_t) i, optarg);
        } else if (found == 'h') {
            help();
        } else if (found == 'V') {
            puts("eppbench " EPP_VERSION);
            exit(EXIT_SUCCESS);
        } else {
            misuse("%s is not an option, or lacks its value", argv[optind - 1]);
        }
    }

    if (optind != argc - 1) {
        misuse("name one workload");
    }

    for (bench->workload = bench_workloads; strcmp(bench->workload->name, argv[optind]) != 0;) {
        if ((++bench->workload)->name == NULL) {
            misuse("there is no workload \"%s\"", argv[optind]);
        }
    }

    if (!bench->bare && (bench->registrar == NULL || bench->password == NULL)) {
        misuse("give --as and --password-file");
    }

    static char zone[EPP_NAME_SIZE];
    char error[EPP_ERROR_SIZE];

    if (!epp_name_to_ascii(bench->zone, zone, error) || strlen(zone) > MAX_ZONE
        || strpbrk(zone, "<&") != NULL) {
        misuse("--zone takes the name of a zone");
    }

    bench->zone = zone;
}

int
main(int argc, char **argv)
{
    static bench_t bench = {.client.server = "localhost:700",
                            .zone = "example",
                            .n_sessions = 32,
                            .n_domains = 1000,
                            .seed = 1};
    struct rlimit files;
    uint32_t run;

    parse(&bench, argc, argv);
    bench.seconds = bench.seconds == 0 && bench.count == 0 ? 10 : bench.seconds;
    signal(SIGPIPE, SIG_IGN);

    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }

    if (RAND_bytes((unsigned char *) &run, sizeof(run)) != 1) {
        bench_die("OpenSSL gave no random bytes");
    }

    snprintf(bench.run, sizeof(bench.run), "%08x", run);
    memcpy(bench.random, &bench.seed, sizeof(bench.random));

    bench_connect(&bench);

    if (bench.bare) {
        bench.n_contacts = 1;
    } else {
        bench_prepare(&bench);
    }

    bench_run(&bench, bench.workload, bench.count, bench.seconds, bench.rate);
    bench_report(&bench);
    bench_disconnect(&bench);

    return bench.tally.failures > 0;
}
