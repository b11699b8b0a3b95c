#pragma once

#include <httplib.h>

#include <atomic>

#include "gateway/transport/call.h"

namespace ludus {

class PlayHandler;

// The play service's calls as POST /v1/METHOD, with the messages as JSON. Thread-safe.
class HttpApi {
 public:
  HttpApi(PlayHandler& play, GatewayKeys keys, Monitor& monitor);

  // These answer every path that has no route yet.
  void add_routes(httplib::Server& server);
  // Searches end as soon as they can from now on.
  void cancel_all() { stopping_ = true; }

 private:
  using SharedCall = std::shared_ptr<Call>;
  using Method =
      std::function<void(const std::string& body, const SharedCall&, httplib::Response&)>;
  using Search = std::function<void(const std::function<bool()>& cancelled, httplib::DataSink&)>;

  template <typename Request>
  Method quick() const;
  void choose_move(const std::string& body, const SharedCall& call, httplib::Response& response);
  void analyze(const std::string& body, const SharedCall& call, httplib::Response& response);
  void stream(const char* type, const SharedCall& call, httplib::Response& response, Search search);
  void handle(const httplib::Request& request, httplib::Response& response,
              const std::function<std::string()>& read_body);

  PlayHandler& play_;
  GatewayKeys keys_;
  Monitor& monitor_;
  std::map<std::string, Method> methods_;
  std::atomic<bool> stopping_ = false;
};

}  // namespace ludus
