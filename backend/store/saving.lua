-- What a commit saves for the snapshots that are held. Part of commit.lua and of snapshot.lua,
-- which describes the keys. "tag" is the start of every key.

local plain = redis.call

local function stream_end(key)
    local newest = plain('XREVRANGE', key, '+', '-', 'COUNT', 1)[1]
    return newest and { newest[1], plain('XLEN', key) } or {}
end

local function mark()
    return (plain('GET', tag .. 'version') or '') .. '/' .. (stream_end(tag .. 'journal')[1] or '')
end

-- What there is to know of a key, given the name of any command for its type.
local function picture(name, key)
    local family = name:sub(1, 1)
    if family == 'H' then
        return plain('HGETALL', key)
    elseif family == 'X' then
        return stream_end(key)
    elseif family == 'Z' then
        return plain('ZRANGE', key, -1, -1)
    end
    return plain('GET', key)
end

local function save(saved, name, key, entry)
    if not plain('HGET', saved, key) then
        local was = picture(name, key)
        plain('HSET', saved, key, cmsgpack.pack(was))
        if was and #was > 0 then
            plain('ZADD', saved .. ':index', 0, key)
        end
    end
    if name == 'ZREM' then
        plain('ZADD', saved .. ':index', 0, '\0' .. key .. '\0' .. entry)
    end
end

-- Gives a redis.call() that saves a key before it writes to it, and a function for after the last
-- write. A snapshot that cannot be kept is dropped, and the commit goes on.
local function saving(names)
    local held, harmless = {}, { GET = true, HGET = true, TIME = true, EXPIRE = true }

    local function for_each(step, ...)
        for saved in pairs(held) do
            if not pcall(step, saved, ...) then
                held[saved] = nil
                redis.pcall('UNLINK', saved, saved .. ':index')
            end
        end
    end

    for saved in names:gmatch('%S+') do
        held[saved] = true
    end

    for_each(function(saved)
        held[saved] = plain('HGET', saved, '') == mark() or nil
    end)

    return function(...)
        local name, key = ...
        if not harmless[name] and (name:sub(1, 1) ~= 'Z' or key:find('}queue:', 1, true)) then
            for_each(save, ...)
        end
        return plain(...)
    end, function()
        for_each(function(saved)
            plain('HSET', saved, '', mark())
        end)
    end
end
