#!lua flags=no-writes
-- Reads one snapshot that holds more than records; for records alone, MGET does. Unlike MULTI, a
-- script that declares no writes also runs when Redis is full.
--
-- ARGV[1] counts the records, whose keys come first. Each other key has a command in ARGV: its
-- name, a count, and that many arguments.

local records, replies, at = tonumber(ARGV[1]), {}, 2

for i = 1, records do
    replies[i] = redis.call('GET', KEYS[i])
end

for i = records + 1, #KEYS do
    local last = at + 1 + ARGV[at + 1]
    replies[i] = redis.call(ARGV[at], KEYS[i], unpack(ARGV, at + 2, last))
    at = last + 1
end

return replies
