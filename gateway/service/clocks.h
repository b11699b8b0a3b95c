#pragma once

#include "core/search/game_clock.h"
#include "ludus/v1/play.pb.h"

// A GameClock in the terms of the API.
namespace ludus {

// Throws InputError.
void check_time_control(const v1::TimeControl& control);

GameClock clock_with(const v1::TimeControl& control, const v1::TimeLeft& left);
v1::TimeLeft time_left_on(const GameClock& clock);

// Throws InputError.
v1::ChargeClockResponse charge_clock(const v1::ChargeClockRequest& request);

}  // namespace ludus
