#include "gateway/transport/http_api.h"

#include <google/protobuf/util/json_util.h>
#include <nlohmann/json.hpp>

#include "core/util/error.h"
#include "core/util/text.h"
#include "gateway/hosting/game_handler.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/http/gzip.h"

namespace ludus {
namespace {

namespace pb = google::protobuf::util;

constexpr const char* kJson = "application/json";
constexpr const char* kJsonLines = "application/x-ndjson";
constexpr int kMostWaitingPlayCalls = 256;
constexpr int kGameWorkers = 32;
constexpr int kMostWaitingGameCalls = 4096;

template <typename Request>
Request parse(const std::string& body) {
  Request request;
  const auto status = pb::JsonStringToMessage(trim(body).empty() ? "{}" : body, &request);
  if (status.ok()) return request;
  const std::string cause(status.message());
  throw InputError("the body is not the JSON of a {}: {}", Request::descriptor()->name(),
                   cause.substr(0, cause.find('\n')));
}

// Every field is there, so that a client need not know the defaults.
std::string json_line(const google::protobuf::Message& message) {
  pb::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string text;
  if (!pb::MessageToJsonString(message, &text, options).ok())
    throw std::runtime_error("no JSON for a response");
  return text + '\n';
}

std::pair<int, const char*> http_status(StatusCode code) {
  using enum StatusCode;
  switch (code) {
    case kInvalidArgument:
      return {400, "INVALID_ARGUMENT"};
    case kUnauthenticated:
      return {401, "UNAUTHENTICATED"};
    case kPermissionDenied:
      return {403, "PERMISSION_DENIED"};
    case kFailedPrecondition:
      return {409, "FAILED_PRECONDITION"};
    case kNotFound:
      return {404, "NOT_FOUND"};
    case kResourceExhausted:
      return {429, "RESOURCE_EXHAUSTED"};
    case kUnavailable:
      return {503, "UNAVAILABLE"};
    default:
      return {500, "INTERNAL"};
  }
}

StatusCode code_for(int fault_status) {
  if (fault_status == 400) return StatusCode::kInvalidArgument;
  return fault_status == 403 ? StatusCode::kPermissionDenied : StatusCode::kResourceExhausted;
}

// The limit on a request's size is on its unpacked body.
void unpack(http::Request& request) {
  if (request.header("content-type").starts_with("multipart/form-data"))
    throw InputError("the body must be JSON, not a form");
  const std::string encoding = lower(request.header("content-encoding"));
  if (encoding.empty() || encoding == "identity") return;
  if (encoding != "gzip" && encoding != "deflate")
    throw InputError("the body may be packed with gzip, but not with {}", quote(encoding));
  request.body = http::gunzip(request.body, kLargestRequest);
  if (request.body.size() <= kLargestRequest) return;
  request.fault_status = 413;
  throw StatusError(StatusCode::kResourceExhausted,
                    fmt::format("a request may have {} bytes at most", kLargestRequest));
}

}  // namespace

template <typename Request, typename Handler>
HttpApi::Method HttpApi::quick(Handler& handler, WorkerPool& workers) {
  return {[&handler](Exchange& exchange) {
            const auto response = handler.answer(parse<Request>(exchange.request.body));
            exchange.reply->finish({200, kJson, json_line(response)});
          },
          &workers};
}

HttpApi::HttpApi(const Services& services, GatewayKeys keys)
    : services_(services),
      keys_(std::move(keys)),
      play_workers_(services.play.most_requests(),
                    kMostWaitingPlayCalls + services.play.most_requests()),
      game_workers_(kGameWorkers, kMostWaitingGameCalls) {
  PlayHandler& play = services.play;
  hosting::GameHandler& games = services.games;
  methods_ = {{"ListGames", quick<v1::ListGamesRequest>(play, play_workers_)},
              {"ListModels", quick<v1::ListModelsRequest>(play, play_workers_)},
              {"GetState", quick<v1::GetStateRequest>(play, play_workers_)},
              {"ChooseMove", {std::bind_front(&HttpApi::choose_move, this), &play_workers_}},
              {"Analyze", {std::bind_front(&HttpApi::analyze, this), &play_workers_}},
              {"Review", quick<v1::ReviewRequest>(play, play_workers_)},
              {"ChargeClock", quick<v1::ChargeClockRequest>(play, play_workers_)},
              {"ReadTree", quick<v1::ReadTreeRequest>(play, play_workers_)},
              {"ReadRecord", quick<v1::ReadRecordRequest>(play, play_workers_)},
              {"WriteRecord", quick<v1::WriteRecordRequest>(play, play_workers_)},
              {"GetTraining", quick<v1::GetTrainingRequest>(play, play_workers_)},
              {"CreateGame", quick<v1::CreateGameRequest>(games, game_workers_)},
              {"JoinGame", quick<v1::JoinGameRequest>(games, game_workers_)},
              {"GetGame", quick<v1::GetGameRequest>(games, game_workers_)},
              {"Act", quick<v1::ActRequest>(games, game_workers_)},
              {"WatchGame", {std::bind_front(&HttpApi::watch, this), &game_workers_}},
              {"KeepGame", quick<v1::KeepGameRequest>(games, game_workers_)},
              {"SearchGames", quick<v1::SearchGamesRequest>(games, game_workers_)},
              {"ExportGames", quick<v1::ExportGamesRequest>(games, game_workers_)},
              {"RemoveGame", quick<v1::RemoveGameRequest>(games, game_workers_)}};
}

// The headers go out at once, so that the caller knows that its search was admitted.
void HttpApi::choose_move(Exchange& exchange) {
  http::Reply& reply = *exchange.reply;
  SearchRequest search = services_.play.admit(parse<v1::ChooseMoveRequest>(exchange.request.body));
  reply.begin_stream(kJson, /*heartbeat=*/false);
  exchange.is_streaming = true;
  std::string line = json_line(search.choose_move([&] { return stopping_ || reply.is_gone(); }));
  search.permit.reset();
  reply.send(std::move(line));
  reply.end_stream();
}

void HttpApi::analyze(Exchange& exchange) {
  http::Reply& reply = *exchange.reply;
  SearchRequest search = services_.play.admit(parse<v1::AnalyzeRequest>(exchange.request.body));
  reply.begin_stream(kJsonLines, /*heartbeat=*/false);
  exchange.is_streaming = true;
  search.analyze([&] { return stopping_ || reply.is_gone(); },
                 [&](const v1::AnalyzeResponse& news) { reply.send(json_line(news)); });
  search.permit.reset();
  reply.end_stream();
}

// The stream begins with its first line, so that a refusal can still have a status.
void HttpApi::watch(Exchange& exchange) {
  const auto request = parse<v1::WatchGameRequest>(exchange.request.body);
  const std::string authorization = request.token().empty()
                                        ? std::string(exchange.request.header("authorization"))
                                        : "Bearer " + request.token();
  if (!exchange.call.admit(keys_, authorization)) return;
  const auto tell = [reply = exchange.reply,
                     begun = false](const v1::WatchGameResponse* news) mutable {
    if (!std::exchange(begun, true)) reply->begin_stream(kJsonLines, /*heartbeat=*/true);
    news ? reply->send(json_line(*news)) : reply->end_stream();
  };
  exchange.reply->hold(services_.games.watch(request, tell));
}

void HttpApi::refuse(Exchange& exchange) {
  const Call& call = exchange.call;
  const auto [usual_status, name] = http_status(call.code());
  const int status =
      exchange.request.fault_status > 0 ? exchange.request.fault_status : usual_status;
  http::Response response{
      status, kJson, nlohmann::json{{"code", name}, {"message", call.message()}}.dump() + '\n'};
  if (status == 401) response.headers["WWW-Authenticate"] = "Bearer";
  if (status == 429 || status == 503) response.headers["Retry-After"] = "1";
  if (!exchange.is_streaming) {
    exchange.reply->finish(std::move(response));
    return;
  }
  exchange.reply->send(std::move(response.body));
  exchange.reply->end_stream();
}

void HttpApi::serve(const Method& method, Exchange& exchange) {
  const bool answered = exchange.call.attempt([&] {
    unpack(exchange.request);
    method.answer(exchange);
  });
  if (!answered) refuse(exchange);
}

void HttpApi::handle(http::Request request, http::SharedReply reply) {
  const bool is_call =
      request.path.starts_with("/v1/") &&
      (request.method == "POST" || request.method == "GET" || request.method == "HEAD");
  const auto method = is_call ? methods_.find(request.path.substr(4)) : methods_.end();
  const auto exchange = std::make_shared<Exchange>(
      std::move(request), std::move(reply), method == methods_.end() ? "unknown" : method->first,
      services_.monitor);
  const http::Request& asked = exchange->request;
  Call& call = exchange->call;
  if (asked.fault_status > 0) call.fail(code_for(asked.fault_status), asked.fault);
  // A watch may have its token in its body.
  if (asked.fault_status == 0 && asked.path != kWatchPath)
    call.admit(keys_, asked.header("authorization"));
  const auto job = [method, exchange] { serve(method->second, *exchange); };
  const bool is_sound = call.attempt([&] {
    if (method != methods_.end()) return;
    throw StatusError(
        StatusCode::kNotFound,
        fmt::format("there is no {}; /openapi.json lists the calls", quote(asked.path)));
  });
  if (is_sound && method->second.workers->submit(job)) return;
  if (is_sound) {
    call.fail(stopping_ ? StatusCode::kUnavailable : StatusCode::kResourceExhausted,
              "the gateway is busy; try again shortly");
  }
  refuse(*exchange);
}

void HttpApi::stop() {
  stopping_ = true;
  play_workers_.stop();
  game_workers_.stop();
}

}  // namespace ludus
