#include "core/cluster/registry.h"

#include "core/util/hash.h"

namespace ludus {
namespace {

// docs/formats.md lists the keys. `latest` and `best` always name the head of their lists, so their
// models are never trimmed away.
constexpr std::string_view kPreamble = R"lua(
  local prefix = KEYS[1]
  local function get(field) return redis.call('HGET', prefix .. 'state', field) or '' end
  local function set(...) redis.call('HSET', prefix .. 'state', ...) end
  local function release(id)
    if not (redis.call('LPOS', prefix .. 'recent', id) or
            redis.call('LPOS', prefix .. 'promoted', id) or id == get('offered_id')) then
      redis.call('DEL', prefix .. 'model:' .. id)
    end
  end
  local function keep(list, id, model)
    redis.call('SET', prefix .. 'model:' .. id, model)
    redis.call('LREM', prefix .. list, 0, id)
    if redis.call('LPUSH', prefix .. list, id) <= kept_models then return end
    release(redis.call('RPOP', prefix .. list))
  end
  local function append(id, verdict)
    redis.call('SADD', prefix .. 'judged', id)
    redis.call('RPUSH', prefix .. 'verdicts', verdict)
  end
)lua";

constexpr std::string_view kFill = R"lua(
  local owner, best_id, best, pinned, models = unpack(ARGV, 1, 5)
  if get('owner') ~= '' and get('owner') ~= owner then return end
  redis.call('DEL', prefix .. 'judged', prefix .. 'verdicts')
  for i = 6, 4 + 2 * models, 2 do keep('promoted', ARGV[i], ARGV[i + 1]) end
  for i = 6 + 2 * models, #ARGV, 2 do append(ARGV[i], ARGV[i + 1]) end
  set('owner', owner, 'best_id', best_id, 'best', best, 'pinned', pinned, 'version', 1)
)lua";

constexpr std::string_view kPublish = R"lua(
  local id, candidate, model = unpack(ARGV)
  if get('owner') == '' then return end
  keep('recent', id, model)
  set('latest', candidate)
)lua";

constexpr std::string_view kOffer = R"lua(
  local id, candidate, model = unpack(ARGV)
  local earlier = get('offered_id')
  redis.call('SET', prefix .. 'model:' .. id, model)
  set('offered_id', id, 'offered', candidate)
  release(earlier)
)lua";

// A Redis that is out of memory still accepts DEL, and lets a script finish once it has written
// anything. So the script starts with a DEL.
constexpr std::string_view kReport = R"lua(
  if get('owner') == '' then return end
  redis.call('DEL', prefix .. 'learner')
  set('identity', ARGV[1], 'status', ARGV[2], 'fault', ARGV[3])
  redis.call('SET', prefix .. 'learner', '', 'EX', 15)
)lua";

constexpr std::string_view kDropOldCandidates = R"lua(
  for _, id in ipairs(redis.call('LRANGE', prefix .. 'recent', 1, -1)) do
    if not redis.call('LPOS', prefix .. 'promoted', id) then
      redis.call('DEL', prefix .. 'model:' .. id)
    end
  end
  redis.call('LTRIM', prefix .. 'recent', 0, 0)
)lua";

constexpr std::string_view kShow = R"lua(
  if get('owner') ~= '' then set('view', ARGV[1]) end
)lua";

constexpr std::string_view kReserve = R"lua(
  local key, evaluator = prefix .. 'reserved:' .. ARGV[1], ARGV[2]
  if (redis.call('GET', key) or evaluator) ~= evaluator then return end
  return redis.call('SET', key, evaluator, 'EX', 5)
)lua";

constexpr std::string_view kRecord = R"lua(
  local id, verdict, opponent, promoted_model, by_hand, pinned = unpack(ARGV)
  if get('owner') == '' or get('best_id') ~= opponent then return end
  if by_hand == '' then
    if redis.call('SISMEMBER', prefix .. 'judged', id) == 1 then return end
    if promoted_model ~= '' and get('pinned') ~= '' then return end
  end
  append(id, verdict)
  if promoted_model ~= '' then
    keep('promoted', id, promoted_model)
    set('best_id', id, 'best', verdict, 'pinned', pinned)
  end
  return 1
)lua";

const char* flag(bool set) { return set ? "1" : ""; }

template <typename Message>
std::optional<Message> parsed(const std::optional<std::string>& bytes) {
  Message message;
  if (!bytes || bytes->empty() || !message.ParseFromString(*bytes)) return std::nullopt;
  return message;
}

std::optional<std::string> only(Redis::Reply reply) {
  if (reply.empty()) return std::nullopt;
  return std::move(reply[0]);
}

}  // namespace

// Scripts are sent whole, since Redis may forget them.
Redis::Reply Registry::run_script(std::string_view script,
                                  const std::vector<std::string_view>& arguments) {
  std::string whole = "local kept_models = " + std::to_string(kKeptModels);
  whole.append(kPreamble).append(script);
  std::vector<std::string_view> command = {"EVAL", whole, "1", prefix_};
  for (const std::string_view argument : arguments) command.push_back(argument);
  return redis_.call(command);
}

std::optional<std::string> Registry::field(std::string_view name) {
  return only(redis_.call({"HGET", prefix_ + "state", name}));
}

std::optional<std::string> Registry::owner() { return field("owner"); }

void Registry::fill(const std::string& owner, const std::vector<v1::Verdict>& verdicts,
                    const std::vector<std::string>& promoted) {
  const v1::Verdict& promotion =
      best_of(verdicts) ? *best_of(verdicts) : v1::Verdict::default_instance();
  std::vector<std::string> arguments = {owner, promotion.candidate().id(),
                                        promotion.SerializeAsString(), flag(promotion.pinned()),
                                        std::to_string(promoted.size())};
  for (const std::string& model : promoted) {
    arguments.push_back(sha256_hex(model));
    arguments.push_back(model);
  }
  for (const v1::Verdict& verdict : verdicts) {
    arguments.push_back(verdict.candidate().id());
    arguments.push_back(verdict.SerializeAsString());
  }
  run_script(kFill, {arguments.begin(), arguments.end()});
}

void Registry::publish(const v1::Candidate& candidate, std::string_view model) {
  run_script(kPublish, {candidate.id(), candidate.SerializeAsString(), model});
}

void Registry::offer(const v1::Candidate& candidate, std::string_view model) {
  run_script(kOffer, {candidate.id(), candidate.SerializeAsString(), model});
}

std::optional<v1::Candidate> Registry::offered() { return parsed<v1::Candidate>(field("offered")); }

void Registry::report(const v1::RunIdentity& identity, const v1::RunStatus& status,
                      std::string_view fault) {
  run_script(kReport, {identity.SerializeAsString(), status.SerializeAsString(), fault});
}

std::string Registry::publishing_fault() { return field("fault").value_or(""); }

void Registry::show(const v1::RunView& view) { run_script(kShow, {view.SerializeAsString()}); }

std::optional<v1::RunView> Registry::view() { return parsed<v1::RunView>(field("view")); }

std::optional<v1::Candidate> Registry::latest() { return parsed<v1::Candidate>(field("latest")); }

std::optional<v1::RunIdentity> Registry::identity() {
  return parsed<v1::RunIdentity>(field("identity"));
}

std::optional<v1::RunStatus> Registry::status() { return parsed<v1::RunStatus>(field("status")); }

bool Registry::has_learner() { return only(redis_.call({"EXISTS", prefix_ + "learner"})) == "1"; }

bool Registry::reserve(const std::string& id, const std::string& evaluator) {
  return !run_script(kReserve, {id, evaluator}).empty();
}

bool Registry::record(const v1::Verdict& verdict, std::string_view model) {
  const bool promoted = verdict.decision() == v1::DECISION_PROMOTED;
  return !run_script(kRecord,
                     {verdict.candidate().id(), verdict.SerializeAsString(), verdict.opponent(),
                      promoted ? model : "", flag(verdict.by_hand()), flag(verdict.pinned())})
              .empty();
}

bool Registry::is_judged(const std::string& id) {
  return only(redis_.call({"SISMEMBER", prefix_ + "judged", id})) == "1";
}

std::optional<v1::Verdict> Registry::best() { return parsed<v1::Verdict>(field("best")); }

std::vector<v1::Verdict> Registry::verdicts(std::size_t from) {
  std::vector<v1::Verdict> found;
  for (const std::string& bytes :
       redis_.call({"LRANGE", prefix_ + "verdicts", std::to_string(from), "-1"})) {
    found.push_back(parsed<v1::Verdict>(bytes).value_or(v1::Verdict()));
  }
  return found;
}

bool Registry::has_model(const std::string& id) {
  return only(redis_.call({"EXISTS", prefix_ + "model:" + id})) == "1";
}

std::optional<std::string> Registry::model(const std::string& id) {
  std::optional<std::string> bytes = only(redis_.call({"GET", prefix_ + "model:" + id}));
  if (bytes && sha256_hex(*bytes) != id) return std::nullopt;
  return bytes;
}

void Registry::put_back(const std::string& id, std::string_view model) {
  redis_.call({"SET", prefix_ + "model:" + id, model});
}

void Registry::drop_model(const std::string& id) { redis_.call({"DEL", prefix_ + "model:" + id}); }

void Registry::drop_old_candidates() { run_script(kDropOldCandidates, {}); }

}  // namespace ludus
