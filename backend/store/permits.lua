#!lua flags=no-writes
-- Names the commands that a commit may call and this user may not. Redis would find that out only
-- halfway through the commit, and does not roll back. ARGV[1] is a key of the repository.

local key, denied = ARGV[1], {}

for name in ('SET DEL HSET HDEL HINCRBY ZADD ZREM XADD GET TIME'):gmatch('%S+') do
    if not redis.acl_check_cmd(name, key, key, key, key) then
        denied[#denied + 1] = name
    end
end

return table.concat(denied, ' ')
