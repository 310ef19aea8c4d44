#!lua flags=no-writes
-- Names the commands that a commit may call and this user may not. Redis would find that out only
-- halfway through the commit, and does not roll back.
--
-- ARGV[1] is a key of the repository. Then come the commands, each with its number of arguments,
-- since a wrong number is an error in newer releases of Redis.

local key, denied = ARGV[1], {}

for at = 2, #ARGV, 2 do
    if not redis.acl_check_cmd(ARGV[at], unpack({key, key, key, key}, 1, ARGV[at + 1])) then
        denied[#denied + 1] = ARGV[at]:upper()
    end
end

return table.concat(denied, ' ')
