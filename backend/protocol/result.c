/* The texts of the result codes. */

#include "protocol/result.h"

#include "core/arena.h"

static const struct {
    epp_result_t code;
    const char *text;
} results[] = {
    {EPP_OK, "Command completed successfully"},
    {EPP_ACTION_PENDING, "Command completed successfully; action pending"},
    {EPP_NO_MESSAGES, "Command completed successfully; no messages"},
    {EPP_ACK_TO_DEQUEUE, "Command completed successfully; ack to dequeue"},
    {EPP_ENDING_SESSION, "Command completed successfully; ending session"},
    {EPP_UNKNOWN_COMMAND, "Unknown command"},
    {EPP_SYNTAX_ERROR, "Command syntax error"},
    {EPP_USE_ERROR, "Command use error"},
    {EPP_PARAMETER_MISSING, "Required parameter missing"},
    {EPP_VALUE_RANGE_ERROR, "Parameter value range error"},
    {EPP_VALUE_SYNTAX_ERROR, "Parameter value syntax error"},
    {EPP_UNIMPLEMENTED_VERSION, "Unimplemented protocol version"},
    {EPP_UNIMPLEMENTED_COMMAND, "Unimplemented command"},
    {EPP_UNIMPLEMENTED_OPTION, "Unimplemented option"},
    {EPP_UNIMPLEMENTED_EXTENSION, "Unimplemented extension"},
    {EPP_BILLING_FAILURE, "Billing failure"},
    {EPP_NOT_RENEWABLE, "Object is not eligible for renewal"},
    {EPP_NOT_TRANSFERABLE, "Object is not eligible for transfer"},
    {EPP_AUTHENTICATION_ERROR, "Authentication error"},
    {EPP_AUTHORIZATION_ERROR, "Authorization error"},
    {EPP_INVALID_AUTHINFO, "Invalid authorization information"},
    {EPP_PENDING_TRANSFER, "Object pending transfer"},
    {EPP_NOT_PENDING_TRANSFER, "Object not pending transfer"},
    {EPP_OBJECT_EXISTS, "Object exists"},
    {EPP_OBJECT_MISSING, "Object does not exist"},
    {EPP_STATUS_PROHIBITS, "Object status prohibits operation"},
    {EPP_ASSOCIATION_PROHIBITS, "Object association prohibits operation"},
    {EPP_POLICY_ERROR, "Parameter value policy error"},
    {EPP_UNIMPLEMENTED_OBJECT, "Unimplemented object service"},
    {EPP_DATA_POLICY_VIOLATION, "Data management policy violation"},
    {EPP_FAILED_CLOSING, "Command failed; server closing connection"},
    {EPP_AUTHENTICATION_CLOSING, "Authentication error; server closing connection"},
    {EPP_SESSION_LIMIT, "Session limit exceeded; server closing connection"},
};

const char *
epp_result_text(epp_result_t code)
{
    for (size_t i = 0; i < epp_countof(results); i++) {
        if (results[i].code == code) {
            return results[i].text;
        }
    }

    return "Command failed";
}

bool
epp_result_closes(epp_result_t code)
{
    return code == EPP_ENDING_SESSION || code >= EPP_FAILED_CLOSING;
}
