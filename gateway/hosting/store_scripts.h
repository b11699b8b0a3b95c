#pragma once

#include <string>
#include <string_view>

// The Lua that GameStore runs in Redis, which makes each of its calls atomic. The comment above a
// script lists its arguments.
namespace ludus::hosting {

// A gap of more than a second between ticks is an outage, and does not count.
constexpr std::string_view kPrelude = R"(
  local function key(name) return 'ludus:games:' .. name end
  local time = redis.call('TIME')
  local wall = time[1] + time[2] / 1e6
  local week = 7 * 86400
  local function now()
    local clock = redis.call('HMGET', key('clock'), 'time', 'wall')
    local gap = wall - (clock[2] or 0)
    return (clock[1] or 0) + ((gap > 0 and gap < 1) and gap or 0)
  end
  local function text(seconds) return string.format('%.4f', seconds) end
  local function advance(gateway)
    local at = text(now())
    redis.call('HSET', key('clock'), 'time', at, 'wall', text(wall))
    redis.call('ZADD', key('gateways'), at, gateway)
  end
  local function has_room_for(id, most)
    return redis.call('SISMEMBER', key('all'), id) == 1 or
           redis.call('SCARD', key('all')) < tonumber(most)
  end
  local function list(id, person)
    local game = key('game:' .. id)
    if redis.call('ZADD', key('list:' .. person), redis.call('HGET', game, 'created'), id) == 0 then
      return
    end
    redis.call('HINCRBY', game, 'lists', 1)
    redis.call('SADD', key('all'), id)
    redis.call('PERSIST', game)
  end
)";

// id
constexpr std::string_view kLoad = R"(
  local game = redis.call('HMGET', key('game:' .. ARGV[1]), 'data', 'gateway')
  return {text(now()), redis.call('ZSCORE', key('gateways'), game[2] or '') or '', game[1]}
)";

// id, the revision to replace, data, the most games, this gateway, the deadline or '', the mover's
// gateway or '', each seat's person, and the person who has moved or ''
constexpr std::string_view kWrite = R"(
  local id, revision, data, most, gateway, deadline, movers_gateway, first, second, active =
      unpack(ARGV)
  local game = key('game:' .. id)
  if (redis.call('HGET', game, 'revision') or '0') ~= revision then return 'conflict' end
  local joining = {}
  for seat, person in ipairs({first, second}) do
    if person ~= '' and redis.call('HEXISTS', game, 'seat' .. seat) == 0 then joining[seat] = person end
  end
  if (next(joining) or active ~= '') and not has_room_for(id, most) then return 'full' end
  redis.call('HSET', game, 'revision', revision + 1, 'data', data, 'changed', text(wall),
             'gateway', movers_gateway)
  redis.call('HSETNX', game, 'created', text(wall))
  for seat, person in pairs(joining) do
    redis.call('HSET', game, 'seat' .. seat, 1)
    list(id, person)
  end
  if active ~= '' then list(id, active) end
  if first == '' or second == '' then
    redis.call('HSET', game, 'inviter', first .. second)
    redis.call('ZADD', key('invitations'), text(wall), id)
  else
    redis.call('ZREM', key('invitations'), id)
  end
  advance(gateway)
  redis.call('ZREMRANGEBYSCORE', key('gateways'), '-inf', text(now() - week))
  if deadline == '' then
    redis.call('ZREM', key('deadlines'), id)
  else
    redis.call('ZADD', key('deadlines'), deadline, id)
  end
  redis.call('PUBLISH', key('writes'), data)
  return 'done'
)";

// person, first
//
// A game takes many times its stored bytes once it is parsed, so a page is bounded by those too.
constexpr std::string_view kList = R"(
  local list, place = key('list:' .. ARGV[1]), tonumber(ARGV[2])
  local found, bytes = {0}, 0
  for _, id in ipairs(redis.call('ZREVRANGE', list, place, place + 199)) do
    local data = redis.call('HGET', key('game:' .. id), 'data') or ''
    found[#found + 1], bytes, place = data, bytes + #data, place + 1
    if bytes > 65536 then break end
  end
  if place < redis.call('ZCARD', list) then found[1] = place end
  return found
)";

// id, person, '1' to list it or '0', the most games
constexpr std::string_view kSetListed = R"(
  local id, game = ARGV[1], key('game:' .. ARGV[1])
  if redis.call('EXISTS', game) == 0 then return 'done' end
  if ARGV[3] == '1' then
    if not has_room_for(id, ARGV[4]) then return 'full' end
    list(id, ARGV[2])
  elseif redis.call('ZREM', key('list:' .. ARGV[2]), id) == 1 and
         redis.call('HINCRBY', game, 'lists', -1) <= 0 then
    redis.call('SREM', key('all'), id)
    redis.call('EXPIRE', game, week)
  end
  return 'done'
)";

// the cursor
constexpr std::string_view kScan = R"(
  local scanned = redis.call('SSCAN', key('all'), ARGV[1], 'COUNT', 200)
  local found = {scanned[1]}
  for _, id in ipairs(scanned[2]) do
    local game = redis.call('HMGET', key('game:' .. id), 'data', 'changed', 'created')
    found[#found + 1] = text(wall - (game[2] or game[3] or wall))
    found[#found + 1] = game[1] or ''
  end
  return found
)";

// this gateway
//
// The empty message shows each follower that its subscription is alive. While no game's clock is
// running, nothing is written to disk.
constexpr std::string_view kTick = R"(
  redis.call('PUBLISH', key('writes'), '')
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', key('invitations'), '-inf', text(wall - week),
                                 'LIMIT', 0, 100)) do
    local game = key('game:' .. id)
    redis.call('ZREM', key('list:' .. (redis.call('HGET', game, 'inviter') or '')), id)
    redis.call('ZREM', key('invitations'), id)
    redis.call('SREM', key('all'), id)
    redis.call('DEL', game)
  end
  if redis.call('EXISTS', key('deadlines')) == 0 then return {} end
  advance(ARGV[1])
  local due = redis.call('ZRANGEBYSCORE', key('deadlines'), '-inf', text(now()), 'LIMIT', 0, 100)
  for _, id in ipairs(due) do
    if redis.call('EXISTS', key('game:' .. id)) == 0 then redis.call('ZREM', key('deadlines'), id) end
  end
  return due
)";

inline std::string script(std::string_view body) { return std::string(kPrelude).append(body); }

}  // namespace ludus::hosting
