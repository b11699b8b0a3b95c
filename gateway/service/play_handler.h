#pragma once

#include "core/config/preset.h"
#include "gateway/service/search_request.h"

namespace ludus {

class TrainingView;

// The play service, apart from how it is reached. Each call throws InputError or StatusError.
// Thread-safe.
class PlayHandler {
 public:
  // `network.threads` is the size of the search pool. `training` may be null.
  PlayHandler(const Catalog& catalog, GatewaySettings settings, const NetworkOptions& network,
              TrainingView* training = nullptr, bool keeps_games = false)
      : catalog_(catalog),
        settings_(std::move(settings)),
        training_(training),
        keeps_games_(keeps_games),
        directory_(catalog, network),
        admission_(settings_.max_searches),
        pool_(network.threads) {}

  PlayerDirectory& directory() { return directory_; }
  const Catalog& catalog() const { return catalog_; }
  const GatewaySettings& settings() const { return settings_; }
  RequestPosition position_in(const v1::Position& position) const;
  // Older connections are asked to connect again, so that new replicas get their share of clients.
  Seconds max_connection_age() const { return Seconds(settings_.max_connection_seconds); }
  int searches_under_way() const { return admission_.taken(); }
  // Enough for every search, and for the quick calls beside them.
  int most_requests() const { return settings_.max_searches + 64; }

  v1::ListGamesResponse answer(const v1::ListGamesRequest& request) const;
  v1::ListModelsResponse answer(const v1::ListModelsRequest& request) const;
  v1::GetStateResponse answer(const v1::GetStateRequest& request) const;
  v1::ReadRecordResponse answer(const v1::ReadRecordRequest& request) const;
  v1::ReadTreeResponse answer(const v1::ReadTreeRequest& request) const;
  v1::WriteRecordResponse answer(const v1::WriteRecordRequest& request) const;
  v1::GetTrainingResponse answer(const v1::GetTrainingRequest& request) const;
  static v1::ChargeClockResponse answer(const v1::ChargeClockRequest& request);
  v1::ReviewResponse answer(const v1::ReviewRequest& request);

  SearchRequest admit(const v1::ChooseMoveRequest& request);
  SearchRequest admit(const v1::AnalyzeRequest& request);

 private:
  SearchRequest open(RequestPosition played, std::string_view player_name, const Limits& limits);
  // The limits are only those that the request names.
  template <typename Request>
  SearchRequest open(const Request& request);

  const Catalog& catalog_;
  GatewaySettings settings_;
  TrainingView* training_;
  bool keeps_games_;
  PlayerDirectory directory_;
  AdmissionLimiter admission_;
  SearchPool pool_;
};

}  // namespace ludus
