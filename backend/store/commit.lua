#!lua
-- Commits a transaction; it knows nothing of EPP. Redis does not roll a script back, so every
-- check comes before the first write, and the line above has it refused whole when Redis is full.
--
-- ARGV[1] holds the 8-byte stamps of the records that were read, zeros for an absent one. ARGV[2]
-- to ARGV[4] count the checks, counters and writes that follow. Each takes the next of KEYS.
-- The last key is left over: it keeps the script from running while the slot migrates. The last
-- argument is the deadline, in milliseconds of Redis's clock, or 0 for none.
--
-- Returns 0 on a conflict, N if the N-th counter would fall below its floor, a text if a key is
-- damaged, or else the counters' new values.

local call, keys, args = redis.call, KEYS, ARGV
local stamps, checks, counters, writes = args[1], tonumber(args[2]), tonumber(args[3]), tonumber(args[4])
local key, at, values = #stamps / 8, 5, {}
local tag, snapshots, saved_all = keys[#keys]:match('^{.-}'), false, nil

-- The next command: its name, a count, and that many arguments.
local function command()
    local first, last = at, at + 1 + args[at + 1]
    key, at = key + 1, last + 1
    return args[first], keys[key], unpack(args, first + 2, last)
end

-- A queue's serial numbers follow the clock, since a fail-over can roll a plain counter back.
-- With a counter's place, the entry is added only if that counter has ended from "low" to "high".
local function enqueue(queue, entry, place, low, high)
    key = key + 1
    local value = place and values[tonumber(place)]
    if value and (value < tonumber(low) or value > tonumber(high)) then
        return
    end
    local time = call('TIME')
    local last = tonumber(call('GET', keys[key])) or 0
    local serial = string.format('%016.0f', math.max(last + 1, time[1] * 1000000 + time[2]))
    call('SET', keys[key], serial)
    call('ZADD', queue, 0, serial .. entry)
end

-- A set's members start with "FIRST LAST", numbers of one width that never overlap another's.
-- Gives a member that the given span overlaps, if there is one.
local function overlap(set, first, last)
    local member = call('ZREVRANGEBYLEX', set, '(' .. last .. '~', '-', 'LIMIT', 0, 1)[1]
    for i = 1, member and #first or 0 do -- "<" on strings would follow Redis's locale
        local own, other = first:byte(i), member:byte(#first + 1 + i) or 0
        if own ~= other then
            return own < other and member
        end
    end
    return member
end

-- Nil if the commit may go ahead. It raises the error of any command that would fail later.
local function refusal()
    for first = 1, key, 1000 do -- unpack() has a limit
        local records =
            call('MGET', tag .. 'snapshots', unpack(keys, first, math.min(first + 999, key)))
        snapshots = table.remove(records, 1) -- their list rides along
        for i = 1, #records do
            local last = (first + i - 1) * 8
            if (records[i] or '\0\0\0\0\0\0\0\0'):sub(1, 8) ~= stamps:sub(last - 7, last) then
                return 0
            end
        end
    end

    for _ = 1, checks do -- a command, then the reply it must give
        local reply
        if args[at] == 'OVERLAP' then
            reply = overlap(select(2, command())) or ''
        else
            reply = call(command()) or ''
        end
        if type(reply) == 'table' then
            reply = table.concat(reply, '\0')
        end
        if tostring(reply) ~= args[at] then
            return 0
        end
        at = at + 1
    end

    local resume_key, resume_at, sound = key, at, {}

    for i = 1, counters do -- a field, a change, and a floor or ''
        key = key + 1
        local value, floor = call('HGET', keys[key], args[at]) or '0', args[at + 2]
        local sum = (value == '0' or value:find('^%-?[1-9]%d*$')) and value + args[at + 1]
        if not sum or math.abs(sum) > 9.2e18 then
            error('the field "' .. args[at] .. '" is no number that can be counted on', 0)
        elseif floor ~= '' and sum < tonumber(floor) then
            return i
        end
        at = at + 3
    end

    for _ = 1, writes do -- a read of the same type raises WRONGTYPE; TYPE may not be permitted
        local name, family = args[at], args[at]:sub(1, 1)
        key, at = key + 1, at + 2 + args[at + 1]
        if not sound[keys[key]] then
            sound[keys[key]] = true
            if family == 'Z' or name == 'ENQUEUE' then
                call('ZCARD', keys[key])
            elseif family == 'X' then
                call('XLEN', keys[key])
            elseif family == 'H' then
                call('HGET', keys[key], '')
            end
        end
        if name == 'ENQUEUE' then
            key = key + 1
            call('GET', keys[key])
        end
    end

    key, at = resume_key, resume_at
end

local now, deadline = call('TIME'), tonumber(args[#args])

if deadline > 0 and now[1] * 1000 + now[2] / 1000 > deadline then
    return redis.error_reply('TRYAGAIN The commit came after its deadline')
end

if not call('INFO', 'replication'):find('role:master', 1, true) then -- it may be a writable one
    return redis.error_reply('READONLY A replica takes no commit')
end

local ran, verdict = pcall(refusal)

if not ran then
    return 'the key "' .. keys[key] .. '" cannot be used: ' .. (verdict.err or verdict)
elseif verdict then
    return verdict
end

if snapshots then
    --include store/saving.lua
    call, saved_all = saving(snapshots)
end

for i = 1, counters do
    key = key + 1
    if args[at + 1] == '0' then
        values[i] = tonumber(call('HGET', keys[key], args[at]) or 0)
    else
        values[i] = call('HINCRBY', keys[key], args[at], args[at + 1])
        if values[i] == 0 then
            call('HDEL', keys[key], args[at])
        end
    end
    at = at + 3
end

for _ = 1, writes do
    if args[at] == 'ENQUEUE' then
        enqueue(select(2, command()))
    else
        call(command())
    end
end

if saved_all then
    saved_all()
end

return values
