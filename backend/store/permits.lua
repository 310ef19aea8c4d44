#!lua flags=no-writes
-- Names the commands that a commit may call and this user may not. Redis would find that out only
-- halfway through the commit, and does not roll back. ARGV[1] is a key of the repository.

local key, denied = ARGV[1], {}
local names = 'SET DEL UNLINK EXPIRE HSET HDEL HINCRBY ZADD ZREM XADD XDEL XTRIM GET HGET TIME'

for name in names:gmatch('%S+') do
    if not redis.acl_check_cmd(name, key, key, key, key) then
        denied[#denied + 1] = name
    end
end

return table.concat(denied, ' ')
