/* Logging in and staying logged in, in any dialect. */

#ifndef EPP_LOGIN_H
#define EPP_LOGIN_H

#include "protocol/command.h"
#include "serve.h"

/* Checks the credentials and the certificate. The session is logged in once this commits. */
epp_result_t epp_login(epp_command_t *cmd, const epp_credentials_t *credentials);
/* Takes up the operator's changes to a session's registrar: 2501 if it may no longer be here. */
epp_result_t epp_login_revalidate(epp_command_t *cmd);

#endif
