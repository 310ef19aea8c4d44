#!lua flags=no-writes
-- Reads one snapshot where MGET will not do: one that holds more than records, or that must tell an
-- absent record from a key of another type. Unlike MULTI, a script that declares no writes also
-- runs when Redis is full.
--
-- ARGV[1] counts the records, whose keys come first. Each other key has a command in ARGV: its
-- name, a count, and that many arguments. A key of the wrong type has an error as its reply.

local records, replies, at = tonumber(ARGV[1]), {}, 2

for i = 1, #KEYS do
    local reply
    if i <= records then
        reply = redis.pcall('GET', KEYS[i])
    else
        local last = at + 1 + ARGV[at + 1]
        reply = redis.pcall(ARGV[at], KEYS[i], unpack(ARGV, at + 2, last))
        at = last + 1
    end
    if type(reply) == 'table' and reply.err and not reply.err:find('WRONGTYPE') then
        return reply
    end
    replies[i] = reply
end

return replies
