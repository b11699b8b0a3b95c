#pragma once

#include <atomic>

#include "core/cluster/http/exchange.h"
#include "gateway/transport/call.h"
#include "gateway/transport/services.h"
#include "gateway/transport/worker_pool.h"

namespace ludus {

// The services' calls as POST /v1/METHOD, with the messages as JSON. Thread-safe.
class HttpApi {
 public:
  static constexpr std::string_view kWatchPath = "/v1/WatchGame";

  HttpApi(const Services& services, GatewayKeys keys);

  // Answers on another thread, or refuses at once.
  void handle(http::Request request, http::SharedReply reply);
  // Ends the searches, and waits for every call under way.
  void stop();

 private:
  struct Exchange {
    Exchange(http::Request asked, http::SharedReply answer, std::string method, Monitor& monitor)
        : request(std::move(asked)), reply(std::move(answer)), call(std::move(method), monitor) {}

    http::Request request;
    http::SharedReply reply;
    Call call;
    bool is_streaming = false;
  };
  struct Method {
    std::function<void(Exchange&)> answer;
    WorkerPool* workers;
  };

  template <typename Request, typename Handler>
  static Method quick(Handler& handler, WorkerPool& workers);
  void choose_move(Exchange& exchange);
  void analyze(Exchange& exchange);
  void watch(Exchange& exchange);
  static void serve(const Method& method, Exchange& exchange);
  static void refuse(Exchange& exchange);

  Services services_;
  GatewayKeys keys_;
  std::atomic<bool> stopping_ = false;
  // Apart, so that a slow store holds up no call that carries its own game.
  WorkerPool play_workers_;
  WorkerPool game_workers_;
  std::map<std::string, Method> methods_;
};

}  // namespace ludus
