#include "core/cluster/http/listener.h"

#include <sys/resource.h>

#include <future>

#include "core/cluster/http/connection.h"
#include "core/util/error.h"
#include "core/util/log.h"

namespace ludus::http {
namespace {

using Acceptor = asio::basic_socket_acceptor<asio::ip::tcp, Stream::executor_type>;

// This many connections beyond the limit are told why they are refused. Any more are just closed.
constexpr int kMostExcess = 256;
constexpr std::chrono::seconds kLastAnswers{2};

std::unique_ptr<asio::ssl::context> tls_for(const GatewayKeys& keys) {
  if (keys.certificate.empty()) return nullptr;
  auto context = std::make_unique<asio::ssl::context>(asio::ssl::context::tls_server);
  SSL_CTX_set_min_proto_version(context->native_handle(), TLS1_2_VERSION);
  Error error;
  context->use_certificate_chain(asio::buffer(keys.certificate), error);
  if (!error)
    context->use_private_key(asio::buffer(keys.private_key), asio::ssl::context::pem, error);
  if (error || !SSL_CTX_check_private_key(context->native_handle()))
    throw InputError("{} and {} are no matching pair in PEM", key::kCertificate, key::kPrivateKey);
  return context;
}

// The usual soft limit is 1,024 open files. Some of those that there are must stay free for the
// rest of the process.
int room_for_connections(int wanted) {
  constexpr rlim_t kReserved = kMostExcess + 256;
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur =
      std::max(files.rlim_cur, std::min(files.rlim_max, 2 * rlim_t{kReserved} + 2 * wanted));
  setrlimit(RLIMIT_NOFILE, &files);
  if (files.rlim_cur >= wanted + kReserved) return wanted;
  const auto room = static_cast<int>(std::max(files.rlim_cur, kReserved + 64) - kReserved);
  log::warn("the limit on open files leaves room for only {} connections", room);
  return room;
}

}  // namespace

struct Listener::Parts {
  Parts(Options options, Handler& handler) : commons{std::move(options), handler} {}

  void listen() {
    const Address& address = commons.options.address;
    try {
      const asio::ip::tcp::endpoint endpoint(asio::ip::make_address(address.resolved().host),
                                             address.port);
      acceptor.open(endpoint.protocol());
      acceptor.set_option(Acceptor::reuse_address(true));
      acceptor.bind(endpoint);
      acceptor.listen();
    } catch (const boost::system::system_error& error) {
      throw InputError("cannot listen on {}: {}", address.text(), error.code().message());
    }
  }

  // After an error, such as a lack of files, trying again at once would only spin.
  void accept() {
    acceptor.async_accept([this](Error error, Socket socket) {
      if (commons.stopping) return;
      if (error) {
        pause.expires_after(std::chrono::milliseconds(50));
        pause.async_wait([this](Error) { accept(); });
        return;
      }
      socket.set_option(asio::ip::tcp::no_delay(true), error);
      if (commons.count < commons.options.most_connections + kMostExcess)
        std::make_shared<Connection>(std::move(socket), tls.get(), commons)->start();
      accept();
    });
  }

  // One connection's failure must not end the others.
  void serve() {
    while (!context.stopped()) {
      try {
        context.run();
      } catch (const std::exception& error) {
        log::warn("an HTTP connection failed: {}", printable(error.what()));
      }
    }
  }

  void for_each_connection(void (Connection::*action)()) const {
    for (const auto& [address, connection] : std::map(commons.open)) ((*connection).*action)();
  }

  Commons commons;
  std::unique_ptr<asio::ssl::context> tls = tls_for(commons.options.keys);
  asio::io_context context{1};
  Acceptor acceptor{context.get_executor()};
  asio::steady_timer pause{context};
  // Answers may still be posted when no connection has anything pending.
  asio::executor_work_guard<Stream::executor_type> busy{context.get_executor()};
  std::future<void> serving;
};

Listener::Listener(Options options, Handler& handler) {
  options.most_connections = room_for_connections(options.most_connections);
  parts_ = std::make_unique<Parts>(std::move(options), handler);
  parts_->listen();
  parts_->accept();
  parts_->serving = std::async(std::launch::async, &Parts::serve, parts_.get());
}

Listener::~Listener() {
  stop_accepting();
  for (const Stopwatch clock; connections() > 0 && clock.elapsed() < kLastAnswers;)
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  asio::post(parts_->context, [this] {
    parts_->for_each_connection(&Connection::close);
    parts_->busy.reset();
  });
  parts_->serving.wait();
}

void Listener::stop_accepting() {
  std::promise<void> done;
  asio::post(parts_->context, [&] {
    parts_->commons.stopping = true;
    Error ignored;
    parts_->acceptor.close(ignored);
    parts_->for_each_connection(&Connection::close_if_idle);
    done.set_value();
  });
  done.get_future().wait();
}

int Listener::connections() const { return parts_->commons.count; }

}  // namespace ludus::http
