/* The nouns, in the order in which the help lists them. */

#include "ctl.h"

extern const ctl_verb_t ctl_repository_verbs[], ctl_zone_verbs[], ctl_export_verbs[],
    ctl_name_verbs[], ctl_idn_verbs[], ctl_registrar_verbs[], ctl_statement_verbs[],
    ctl_network_verbs[], ctl_object_verbs[], ctl_log_verbs[], ctl_verify_verbs[], ctl_ca_verbs[],
    ctl_dump_verbs[], ctl_key_verbs[], ctl_send_verbs[];
extern const ctl_verb_t ctl_message_verbs[], ctl_doctor_verbs[], ctl_escrow_verbs[];
extern const ctl_verb_t ctl_order_verbs[];
extern const ctl_verb_t ctl_report_verbs[];
extern const ctl_verb_t ctl_search_verbs[], ctl_history_verbs[];
extern const ctl_verb_t ctl_launch_verbs[];

const ctl_verb_t *const ctl_nouns[] = {
    ctl_repository_verbs, ctl_zone_verbs,      ctl_export_verbs,    ctl_name_verbs,
    ctl_idn_verbs,        ctl_registrar_verbs, ctl_statement_verbs, ctl_message_verbs,
    ctl_network_verbs,    ctl_object_verbs,    ctl_search_verbs,    ctl_history_verbs,
    ctl_order_verbs,      ctl_launch_verbs,    ctl_log_verbs,       ctl_report_verbs,
    ctl_verify_verbs,     ctl_doctor_verbs,    ctl_ca_verbs,        ctl_dump_verbs,
    ctl_escrow_verbs,     ctl_key_verbs,       ctl_send_verbs,      NULL,
};
