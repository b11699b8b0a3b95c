#include "core/cluster/registry.h"

#include <ranges>

#include "core/util/hash.h"

namespace ludus {
namespace {

// Under the run's prefix: "state" is a hash of the owner and the two pointers, "verdicts" a list,
// "judged" a set of ids, and "model:ID" a model's bytes.
constexpr std::string_view kPreamble = R"lua(
  local prefix = KEYS[1]
  local function get(field) return redis.call('HGET', prefix .. 'state', field) or '' end
  local function point(pointer, id, description, model)
    local old = get(pointer .. '_id')
    redis.call('SET', prefix .. 'model:' .. id, model)
    redis.call('HSET', prefix .. 'state', pointer .. '_id', id, pointer, description)
    if old ~= get('latest_id') and old ~= get('best_id') then
      redis.call('EXPIRE', prefix .. 'model:' .. old, 600)
    end
  end
  local function append(id, verdict)
    redis.call('SADD', prefix .. 'judged', id)
    redis.call('RPUSH', prefix .. 'verdicts', verdict)
  end
)lua";

constexpr std::string_view kFill = R"lua(
  local owner, best_id, best, model = unpack(ARGV, 1, 4)
  if get('owner') ~= '' then return end
  redis.call('DEL', prefix .. 'judged', prefix .. 'verdicts')
  for i = 5, #ARGV, 2 do append(ARGV[i], ARGV[i + 1]) end
  if best_id ~= '' then point('best', best_id, best, model) end
  redis.call('HSET', prefix .. 'state', 'owner', owner)
)lua";

constexpr std::string_view kPublish = R"lua(
  if get('owner') ~= '' then point('latest', unpack(ARGV)) end
)lua";

constexpr std::string_view kRecord = R"lua(
  local id, verdict, opponent, promoted_model = unpack(ARGV)
  if get('owner') == '' or get('best_id') ~= opponent then return end
  if redis.call('SISMEMBER', prefix .. 'judged', id) == 1 then return end
  append(id, verdict)
  if promoted_model ~= '' then point('best', id, verdict, promoted_model) end
  return 1
)lua";

template <typename Message>
std::optional<Message> parsed(const std::optional<std::string>& bytes) {
  Message message;
  if (!bytes || !message.ParseFromString(*bytes)) return std::nullopt;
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
  const std::string whole = std::string(kPreamble).append(script);
  std::vector<std::string_view> command = {"EVAL", whole, "1", prefix_};
  for (const std::string_view argument : arguments) command.push_back(argument);
  return redis_.call(command);
}

std::optional<std::string> Registry::field(std::string_view name) {
  return only(redis_.call({"HGET", prefix_ + "state", name}));
}

std::optional<std::string> Registry::owner() { return field("owner"); }

void Registry::fill(const std::string& owner, const std::vector<v1::Verdict>& verdicts,
                    std::string_view best_model) {
  const v1::Verdict& promotion =
      best_of(verdicts) ? *best_of(verdicts) : v1::Verdict::default_instance();
  std::vector<std::string> arguments = {owner, promotion.candidate().id(),
                                        promotion.SerializeAsString(), std::string(best_model)};
  for (const v1::Verdict& verdict : verdicts) {
    arguments.push_back(verdict.candidate().id());
    arguments.push_back(verdict.SerializeAsString());
  }
  run_script(kFill, {arguments.begin(), arguments.end()});
}

void Registry::publish(const v1::Candidate& candidate, std::string_view model) {
  run_script(kPublish, {candidate.id(), candidate.SerializeAsString(), model});
}

std::optional<v1::Candidate> Registry::latest() { return parsed<v1::Candidate>(field("latest")); }

bool Registry::record(const v1::Verdict& verdict, std::string_view model) {
  const bool promoted = verdict.decision() == v1::DECISION_PROMOTED;
  return !run_script(kRecord, {verdict.candidate().id(), verdict.SerializeAsString(),
                               verdict.opponent(), promoted ? model : ""})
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

std::optional<std::string> Registry::model(const std::string& id) {
  std::optional<std::string> bytes = only(redis_.call({"GET", prefix_ + "model:" + id}));
  if (bytes && sha256_hex(*bytes) != id) return std::nullopt;
  return bytes;
}

const v1::Verdict* best_of(const std::vector<v1::Verdict>& verdicts) {
  const v1::Verdict* best = nullptr;
  for (const v1::Verdict& verdict : verdicts) {
    if (verdict.decision() == v1::DECISION_PROMOTED) best = &verdict;
  }
  return best;
}

}  // namespace ludus
