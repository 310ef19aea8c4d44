-- Holds and reads a snapshot. snapshot.c puts a first line with flags before this.
--
-- "snapshots" lists those that are held. Each has a hash, in which saving.lua puts a key before a
-- commit first changes it: a string or a hash whole, and where a stream or a queue ends. Its index,
-- a sorted set, has those of the keys that existed, and the entries that have left a queue. All
-- three expire unless their reader comes back.
--
-- Every change that matters moves the mark. A commit keeps it in the hash's field '', so one that
-- differs gives away a writer that saves nothing. Where no snapshot is held, or none any more,
-- the mark must still be the one that the reader began with.
--
-- KEYS are "absent", the list and the hash, and then those that are read. ARGV names a function of "run",
-- and has the reader's mark and the function's arguments.

local call, own_mark = redis.call, ARGV[2]
local tag, list, saved, index = KEYS[1]:match('^{.-}'), KEYS[2], KEYS[3], KEYS[3] .. ':index'

--include store/saving.lua

local function is_held()
    return (call('GET', list) or ''):find(saved .. ' ', 1, true) and call('HGET', saved, '')
end

-- The picture of a key as it was.
local function recall(name, key)
    local packed = call('HGET', saved, key)
    if packed then
        return cmsgpack.unpack(packed)
    end
    return picture(name, key)
end

local function set_list(own, lease)
    local names = own
    for name in (call('GET', list) or ''):gmatch('%S+') do
        if name ~= saved and call('HGET', name, '') then
            names = names .. name .. ' '
        end
    end
    if names == '' then
        call('DEL', list)
    else
        call('SET', list, names, 'EX', lease)
    end
end

local run = { mark = mark }

function run.renew(lease)
    if is_held() then
        for _, key in ipairs({ saved, index, list }) do -- the hash goes first
            call('EXPIRE', key, lease)
        end
    end
    return mark()
end

function run.open(lease, most)
    set_list('', lease)
    local _, held = (call('GET', list) or ''):gsub(' ', '')
    if held >= tonumber(most) then
        return redis.error_reply('SNAPSHOT ' .. most .. ' snapshots are held already')
    end
    call('HSET', saved, '', mark())
    save(saved, 'XTRIM', tag .. 'journal') -- which is trimmed outside commits too
    call('ZADD', index, 0, '') -- so that it can be given its expiry
    set_list(saved .. ' ', lease)
    return run.renew(lease)
end

function run.close(lease)
    call('UNLINK', saved, index)
    set_list('', lease)
    return 1
end

local function query(key, name, field)
    if name == 'GET' then
        return recall(name, key)
    elseif name == 'XLEN' or name == 'XREVRANGE' then
        local last = recall(name, key)
        return name == 'XLEN' and (last[2] or 0) or { last[1] }
    elseif name ~= 'HGETALL' and name ~= 'HKEYS' and name ~= 'HGET' then
        error('a snapshot cannot answer ' .. name)
    end
    local hash, fields = recall(name, key), {}
    for i = 1, #hash, 2 do
        fields[#fields + 1] = hash[i]
        if name == 'HGET' and hash[i] == field then
            return hash[i + 1]
        end
    end
    return name == 'HGETALL' and hash or name == 'HKEYS' and fields
end

-- Takes and gives what fetch.lua does.
function run.fetch(records)
    local replies, last, at = {}, 3 + records, 4
    for first = 4, last, 1000 do -- unpack() has a limit
        for i, value in ipairs(call('MGET', unpack(KEYS, first, math.min(first + 999, last)))) do
            local key = KEYS[first + i - 1]
            local packed = call('HGET', saved, key)
            if packed then
                value = cmsgpack.unpack(packed)
            elseif not value and redis.pcall('GET', key) then -- MGET hides a key of another type
                return redis.error_reply('SNAPSHOT "' .. key .. '" is damaged; run "eppctl verify"')
            end
            replies[#replies + 1] = value
        end
    end
    for i = last + 1, #KEYS do
        replies[#replies + 1] = query(KEYS[i], ARGV[at], ARGV[at + 2])
        at = at + 2 + ARGV[at + 1]
    end
    return replies
end

-- The next entries of a queue. It grows only at its end, and each entry starts with its number.
function run.queue(after, count)
    local key = KEYS[4]
    local last, left = recall('ZRANGE', key)[1], '\0' .. key .. '\0'
    if not last then
        return {}
    end
    local entries = call('ZRANGEBYLEX', key, '(' .. after, '[' .. last, 'LIMIT', 0, count)
    for _, entry in ipairs(call('ZRANGEBYLEX', index, '(' .. left .. after, '[' .. left .. last,
                                'LIMIT', 0, count)) do
        entries[#entries + 1] = entry:sub(#left + 1)
    end
    table.sort(entries, function(a, b)
        return (tonumber(a:sub(1, 16)) or 0) < (tonumber(b:sub(1, 16)) or 0)
    end)
    return { unpack(entries, 1, math.min(#entries, count)) }
end

-- The next keys that have changed. Some may be gone, so that a scan does not find them.
function run.changed(after, count)
    return call('ZRANGEBYLEX', index, '(' .. (after ~= '' and after or '{'), '+', 'LIMIT', 0, count)
end

if ARGV[1] == 'fetch' or ARGV[1] == 'queue' or ARGV[1] == 'changed' then
    local kept = is_held()
    if (kept or own_mark) ~= mark() then
        return redis.error_reply(kept and 'SNAPSHOT changed' or 'SNAPSHOT lost')
    end
end

return run[ARGV[1]](ARGV[3], ARGV[4])
