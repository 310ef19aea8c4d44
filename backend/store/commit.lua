#!lua
-- Commits a transaction; it knows nothing of EPP. Redis does not roll a script back, so every
-- check comes before the first write, and the line above has it refused whole when Redis is full.
--
-- ARGV[1] holds the 8-byte stamps of the records that were read, zeros for an absent one. ARGV[2]
-- to ARGV[4] count the checks, counters and writes that follow. Each takes the next of KEYS.
-- The last key is left over: it keeps the script from running while the slot migrates.
--
-- Returns 0 on a conflict, N if the N-th counter would fall below its floor, or else the
-- counters' new values.

local call, keys, args = redis.call, KEYS, ARGV
local stamps, checks, counters, writes = args[1], tonumber(args[2]), tonumber(args[3]), tonumber(args[4])
local key, at = #stamps / 8, 5

-- The next command: its name, a count, and that many arguments.
local function command()
    local first, last = at, at + 1 + args[at + 1]
    key, at = key + 1, last + 1
    return args[first], keys[key], unpack(args, first + 2, last)
end

-- A queue's serial numbers follow the clock, since a fail-over can roll a plain counter back.
local function enqueue(queue, entry)
    key = key + 1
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

for first = 1, key, 1000 do -- unpack() has a limit
    local values = call('MGET', unpack(keys, first, math.min(first + 999, key)))
    for i = 1, #values do
        local last = (first + i - 1) * 8
        if (values[i] or '\0\0\0\0\0\0\0\0'):sub(1, 8) ~= stamps:sub(last - 7, last) then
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

for i = 1, counters do -- a field, a change, and a floor or ''
    local field, change, floor = args[at + 3 * i - 3], args[at + 3 * i - 2], args[at + 3 * i - 1]
    if floor ~= '' and (call('HGET', keys[key + i], field) or 0) + change < tonumber(floor) then
        return i
    end
end

local values = {}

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

return values
