// Each change to a stored job is one Lua script, so that it is whole or absent. docs/jobs.md describes the keys.

/** Raise it, and keep reading every earlier one, when what is stored changes. */
export const FORMAT_VERSION = 1;
export const PREFIX = 'numserve';

/** Every script's first argument is the job's id. Times are Redis's own, so replicas' clocks need not agree. */
const COMMON = `
local id = ARGV[1]
local job = '${PREFIX}:job:' .. id
local sizes, expiries = '${PREFIX}:sizes', '${PREFIX}:expiries'
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local function field(name) return redis.call('HGET', job, name) end

local function isOpen() return redis.call('EXISTS', job) == 1 and not field('ending') end

local function keysOfJob()
  local once = field('once')
  return {job, job .. ':body', job .. ':result', once or nil}
end

local function count(which, bytes)
  local before = tonumber(redis.call('HGET', sizes, which)) or 0
  if bytes == 0 then
    redis.call('HDEL', sizes, which)
    redis.call('ZREM', expiries, which)
  else
    redis.call('HSET', sizes, which, bytes)
  end
  redis.call('HINCRBY', sizes, 'total', bytes - before)
end

local function bytesUsed()
  for _, expired in ipairs(redis.call('ZRANGEBYSCORE', expiries, 0, now, 'LIMIT', 0, 10000)) do count(expired, 0) end
  return tonumber(redis.call('HGET', sizes, 'total')) or 0
end

local function expireAt(at)
  for _, key in ipairs(keysOfJob()) do redis.call('PEXPIREAT', key, at) end
  redis.call('ZADD', expiries, at, id)
end

local function persist()
  for _, key in ipairs(keysOfJob()) do redis.call('PERSIST', key) end
  redis.call('ZREM', expiries, id)
end
`;

const BODIES = {
  /** Gives the id of the job with this idempotency key, or of the new one; nothing if there is no room. */
  create: `
    local submission, once, overhead, bodyBytes, limit, keptMs, isTrial = unpack(ARGV, 2)
    local earlier = once ~= '' and redis.call('GET', once)
    if earlier or bytesUsed() + overhead + bodyBytes > tonumber(limit) then
      redis.call('DEL', job .. ':body')
      return earlier
    end
    if isTrial == '1' then return id end
    redis.call('HSET', job, 'version', ${FORMAT_VERSION}, 'submission', submission, 'created_at', now,
      'overhead', overhead, 'body_bytes', bodyBytes)
    if once ~= '' then
      redis.call('HSET', job, 'once', once)
      redis.call('SET', once, id)
    end
    count(id, overhead + bodyBytes)
    expireAt(now + keptMs)
    return id`,

  keep: `
    if isOpen() then persist() end
    return redis.call('HGETALL', job)`,

  /** A run's field stays until its replica takes it out, so those that are left are of replicas that died. */
  begin: `
    local run, ceiling = unpack(ARGV, 2)
    if not isOpen() then return {} end
    if tonumber(field('version')) > ${FORMAT_VERSION} or bytesUsed() > tonumber(ceiling) then return false end
    redis.call('HSET', job, 'run', run, 'run:' .. run, now, 'started_at', now, 'progress', 0)
    persist()
    return redis.call('HGETALL', job)`,

  /** Gives 1 while the job is still this run's. */
  report: `
    local run, progress = unpack(ARGV, 2)
    if not isOpen() or field('run') ~= run then return 0 end
    redis.call('HSET', job, 'progress', progress)
    return 1`,

  handBack: `
    local run = ARGV[2]
    redis.call('HDEL', job, 'run:' .. run)
    if isOpen() and field('run') == run then redis.call('HDEL', job, 'run', 'started_at', 'progress') end`,

  /** The first run to finish wins. Freeing comes first, because Redis then lets a script go on though it is full. */
  finish: `
    local staged, ending, resultBytes, ttlMs = unpack(ARGV, 2)
    if not isOpen() then return redis.call('UNLINK', staged) end
    redis.call('UNLINK', job .. ':body')
    if redis.call('EXISTS', staged) == 1 then redis.call('RENAME', staged, job .. ':result') end
    redis.call('HSET', job, 'ending', ending, 'finished_at', now, 'expires_at', now + ttlMs)
    count(id, field('overhead') + resultBytes)
    expireAt(now + ttlMs)`,

  forget: `
    redis.call('UNLINK', unpack(keysOfJob()))
    count(id, 0)`,

  bytesUsed: 'return bytesUsed()',
};

export type ScriptName = keyof typeof BODIES;

export const SCRIPTS = Object.entries(BODIES).map(([name, body]) => ({ name, lua: COMMON + body }));
