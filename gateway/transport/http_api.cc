#include "gateway/transport/http_api.h"

#include <google/protobuf/util/json_util.h>
#include <nlohmann/json.hpp>

#include "core/util/error.h"
#include "core/util/text.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/connections.h"

namespace ludus {
namespace {

namespace pb = google::protobuf::util;

constexpr const char* kJson = "application/json";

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

void refuse(const Call& call, httplib::Response& response) {
  const auto [status, name] = http_status(call.code());
  if (response.status != 413) response.status = status;
  if (response.status == 401) response.set_header("WWW-Authenticate", "Bearer");
  if (response.status == 429 || response.status == 503) response.set_header("Retry-After", "1");
  response.set_content(nlohmann::json{{"code", name}, {"message", call.message()}}.dump() + '\n',
                       kJson);
}

// The library's own limit leaves out bodies that are chunked or compressed.
std::string bounded_body(const httplib::Request& request, const httplib::ContentReader& reader,
                         httplib::Response& response) {
  if (!request.has_header("Content-Length") && !request.has_header("Transfer-Encoding")) return {};
  if (request.is_multipart_form_data()) throw InputError("the body must be JSON, not a form");
  std::string body;
  const bool whole = reader([&](const char* data, std::size_t size) {
    body.append(data, size);
    return body.size() <= kLargestRequest;
  });
  if (whole) return body;
  if (body.size() <= kLargestRequest && response.status != 413)
    throw InputError("the body is cut short");
  response.status = 413;
  throw StatusError(StatusCode::kResourceExhausted,
                    fmt::format("a request may have {} bytes at most", kLargestRequest));
}

}  // namespace

HttpApi::HttpApi(PlayHandler& play, GatewayKeys keys, Monitor& monitor)
    : play_(play),
      keys_(std::move(keys)),
      monitor_(monitor),
      methods_{{"ListGames", quick<v1::ListGamesRequest>()},
               {"ListModels", quick<v1::ListModelsRequest>()},
               {"GetState", quick<v1::GetStateRequest>()},
               {"ChooseMove", std::bind_front(&HttpApi::choose_move, this)},
               {"Analyze", std::bind_front(&HttpApi::analyze, this)},
               {"ReadRecord", quick<v1::ReadRecordRequest>()},
               {"WriteRecord", quick<v1::WriteRecordRequest>()},
               {"GetTraining", quick<v1::GetTrainingRequest>()}} {}

template <typename Request>
HttpApi::Method HttpApi::quick() const {
  return [this](const std::string& body, const SharedCall& /*call*/, httplib::Response& response) {
    response.set_content(json_line(play_.answer(parse<Request>(body))), kJson);
  };
}

void HttpApi::choose_move(const std::string& body, const SharedCall& call,
                          httplib::Response& response) {
  const auto search =
      std::make_shared<SearchRequest>(play_.admit(parse<v1::ChooseMoveRequest>(body)));
  stream(kJson, call, response, [search](const Cancelled& cancelled, httplib::DataSink& sink) {
    const std::string line = json_line(search->choose_move(cancelled));
    search->permit.reset();
    sink.write(line.data(), line.size());
  });
}

void HttpApi::analyze(const std::string& body, const SharedCall& call,
                      httplib::Response& response) {
  const auto search = std::make_shared<SearchRequest>(play_.admit(parse<v1::AnalyzeRequest>(body)));
  stream("application/x-ndjson", call, response,
         [search](const Cancelled& cancelled, httplib::DataSink& sink) {
           search->analyze(cancelled, [&](const v1::AnalyzeResponse& news) {
             const std::string line = json_line(news);
             sink.write(line.data(), line.size());
           });
           search->permit.reset();
         });
}

// Only a chunked answer can see that its caller has hung up.
void HttpApi::stream(const char* type, const SharedCall& call, httplib::Response& response,
                     Search search) {
  response.set_chunked_content_provider(type, [this, call, search = std::move(search)](
                                                  std::size_t /*offset*/, httplib::DataSink& sink) {
    Stopwatch since_asked;
    bool gone = false;
    const auto cancelled = [&] {
      if (!gone && since_asked.elapsed() > Seconds(0.02)) {
        gone = !sink.is_writable();
        since_asked.restart();
      }
      return gone || stopping_;
    };
    if (!call->attempt([&] { search(cancelled, sink); })) return false;
    sink.done();
    return true;
  });
}

void HttpApi::handle(const httplib::Request& request, httplib::Response& response,
                     const std::function<std::string()>& read_body) {
  const auto method =
      request.path.starts_with("/v1/") ? methods_.find(request.path.substr(4)) : methods_.end();
  const auto call =
      std::make_shared<Call>(method == methods_.end() ? "unknown" : method->first, monitor_);
  std::string body;
  // The body is read even for a refusal, or it would be taken for the next request.
  const bool whole = call->attempt([&] { body = read_body(); });
  if (!whole || Connections::is_excess() || Connections::age() > play_.max_connection_age())
    response.set_header("Connection", "close");
  if (whole) call->admit(keys_, request.get_header_value("Authorization"));
  const bool answered = call->attempt([&] {
    if (method == methods_.end())
      throw StatusError(
          StatusCode::kNotFound,
          fmt::format("there is no {}; /openapi.json lists the calls", quote(request.path)));
    if (Connections::is_excess())
      throw StatusError(StatusCode::kResourceExhausted, "the gateway has too many connections");
    method->second(body, call, response);
  });
  if (!answered) refuse(*call, response);
}

void HttpApi::add_routes(httplib::Server& server) {
  server.set_payload_max_length(kLargestRequest);
  server.Get(".*", [this](const httplib::Request& request, httplib::Response& response) {
    handle(request, response, [] { return std::string(); });
  });
  server.Post(".*", [this](const httplib::Request& request, httplib::Response& response,
                           const httplib::ContentReader& reader) {
    handle(request, response, [&] { return bounded_body(request, reader, response); });
  });
}

}  // namespace ludus
