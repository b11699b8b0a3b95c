#pragma once

#include "core/game/catalog.h"
#include "core/records/record.h"
#include "gateway/service/positions.h"
#include "ludus/v1/play.pb.h"

// These throw InputError.
namespace ludus {

v1::ReadRecordResponse read_record(const v1::ReadRecordRequest& request, const Catalog& catalog);
v1::ReadTreeResponse read_tree(const v1::ReadTreeRequest& request, const Catalog& catalog);
// `text` is that of one game.
v1::WriteRecordResponse edited_file(std::string_view text, const v1::TreeEdits& edits,
                                    const Catalog& catalog);
// `played` is the position of the request's game.
v1::WriteRecordResponse write_record(const v1::WriteRecordRequest& request,
                                     const RequestPosition& played, const Catalog& catalog);

// It stops before any illegal move.
v1::RecordedGame describe_record(const Record& record, const Game& game);

}  // namespace ludus
