#include "gateway/transport/grpc_services.h"

#include "gateway/hosting/game_handler.h"
#include "gateway/service/play_handler.h"
#include "gateway/transport/call.h"
#include "ludus/v1/games.grpc.pb.h"
#include "ludus/v1/play.grpc.pb.h"

// A call that is just its handler's `answer`.
#define LUDUS_QUICK_CALL(Name)                                                            \
  grpc::Status Name(grpc::ServerContext* context, const v1::Name##Request* request,       \
                    v1::Name##Response* response) override {                              \
    return door_.answer(*context, #Name, [&] { *response = handler_.answer(*request); }); \
  }

namespace ludus {
namespace {

// Checks each call's token, and turns its failure into a status.
struct Door {
  grpc::Status answer(const grpc::ServerContextBase& context, const char* method,
                      const std::function<void()>& work) const {
    const auto& headers = context.client_metadata();
    const auto header = headers.find("authorization");
    const grpc::string_ref given = header == headers.end() ? "" : header->second;
    Call call(method, monitor);
    if (call.admit(keys, {given.data(), given.size()})) call.attempt(work);
    return {static_cast<grpc::StatusCode>(call.code()), call.message()};
  }

  GatewayKeys keys;
  Monitor& monitor;
};

class PlayService final : public v1::PlayService::Service {
 public:
  PlayService(PlayHandler& handler, Door door, const std::atomic<bool>& stopping)
      : handler_(handler), door_(std::move(door)), stopping_(stopping) {}

  LUDUS_QUICK_CALL(ListGames)
  LUDUS_QUICK_CALL(ListModels)
  LUDUS_QUICK_CALL(GetState)
  LUDUS_QUICK_CALL(Review)
  LUDUS_QUICK_CALL(ChargeClock)
  LUDUS_QUICK_CALL(ReadRecord)
  LUDUS_QUICK_CALL(ReadTree)
  LUDUS_QUICK_CALL(WriteRecord)
  LUDUS_QUICK_CALL(GetTraining)

  grpc::Status ChooseMove(grpc::ServerContext* context, const v1::ChooseMoveRequest* request,
                          v1::ChooseMoveResponse* response) override {
    return door_.answer(*context, "ChooseMove", [&] {
      *response = handler_.admit(*request).choose_move(patience_of(*context));
    });
  }

  grpc::Status Analyze(grpc::ServerContext* context, const v1::AnalyzeRequest* request,
                       grpc::ServerWriter<v1::AnalyzeResponse>* writer) override {
    return door_.answer(*context, "Analyze", [&] {
      handler_.admit(*request).analyze(
          patience_of(*context), [&](const v1::AnalyzeResponse& news) { writer->Write(news); });
    });
  }

 private:
  // Nine tenths of the caller's time go to searching, so that the answer still reaches it.
  Cancelled patience_of(const grpc::ServerContext& context) const {
    const Seconds allowed = 0.9 * Seconds(context.deadline() - std::chrono::system_clock::now());
    return [this, &context, allowed, clock = Stopwatch()] {
      return stopping_ || context.IsCancelled() || clock.elapsed() > allowed;
    };
  }

  PlayHandler& handler_;
  Door door_;
  const std::atomic<bool>& stopping_;
};

// One caller's watch, which needs no thread. gRPC's last call to it deletes it.
class WatchStream final : public grpc::ServerWriteReactor<v1::WatchGameResponse> {
 public:
  void tell(const v1::WatchGameResponse* news) {
    const std::scoped_lock lock(mutex_);
    if (news) newest_ = *news;
    if (!news && !end_) end_.emplace(grpc::UNAVAILABLE, "the watch has ended; start it again");
    go_on();
  }

  void end(const grpc::Status& status) {
    const std::scoped_lock lock(mutex_);
    if (!end_) end_ = status;
    go_on();
  }

  void OnWriteDone(bool ok) override {
    const std::scoped_lock lock(mutex_);
    being_written_.reset();
    if (!ok) end_ = grpc::Status::CANCELLED;
    go_on();
  }
  void OnCancel() override { end(grpc::Status::CANCELLED); }
  void OnDone() override {
    watch.reset();
    delete this;
  }

  hosting::Watchers::Watch watch;

 private:
  void go_on() {
    if (being_written_ || finished_) return;
    if (end_) {
      finished_ = true;
      Finish(*end_);
    } else if (newest_) {
      being_written_.swap(newest_);
      StartWrite(&*being_written_);
    }
  }

  std::mutex mutex_;
  std::optional<v1::WatchGameResponse> newest_;
  std::optional<v1::WatchGameResponse> being_written_;
  std::optional<grpc::Status> end_;
  bool finished_ = false;
};

class GameService final
    : public v1::GameService::WithCallbackMethod_WatchGame<v1::GameService::Service> {
 public:
  GameService(hosting::GameHandler& handler, Door door)
      : handler_(handler), door_(std::move(door)) {}

  LUDUS_QUICK_CALL(CreateGame)
  LUDUS_QUICK_CALL(JoinGame)
  LUDUS_QUICK_CALL(GetGame)
  LUDUS_QUICK_CALL(Act)
  LUDUS_QUICK_CALL(KeepGame)
  LUDUS_QUICK_CALL(SearchGames)
  LUDUS_QUICK_CALL(ExportGames)
  LUDUS_QUICK_CALL(RemoveGame)

  using WithCallbackMethod_WatchGame::WatchGame;
  grpc::ServerWriteReactor<v1::WatchGameResponse>* WatchGame(
      grpc::CallbackServerContext* context, const v1::WatchGameRequest* request) override {
    auto* stream = new WatchStream;
    const grpc::Status status = door_.answer(*context, "WatchGame", [&] {
      stream->watch = handler_.watch(*request, std::bind_front(&WatchStream::tell, stream));
    });
    if (!status.ok()) stream->end(status);
    return stream;
  }

 private:
  hosting::GameHandler& handler_;
  Door door_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_play_service(const Services& services, const GatewayKeys& keys,
                                                 const std::atomic<bool>& stopping) {
  return std::make_unique<PlayService>(services.play, Door{keys, services.monitor}, stopping);
}

std::unique_ptr<grpc::Service> make_game_service(const Services& services,
                                                 const GatewayKeys& keys) {
  return std::make_unique<GameService>(services.games, Door{keys, services.monitor});
}

}  // namespace ludus
