#pragma once

#include "raillab/model/trip_search.h"

namespace raillab {

/// Why the search for a run has not got to a call, by trying it again with one demand less at a time.
/// It continues a sentence, and is empty if there is simply no way.
[[nodiscard]] std::string whyNoRoute(const Network& network, const Vehicle& vehicle, const TripQuery& query,
                                     std::size_t call);

/// If the vehicle cannot turn where it stands only because it is too long: its length, and the room that it has.
[[nodiscard]] std::optional<std::string> whyTooLongToTurn(const Network& network, const Vehicle& vehicle,
                                                          Standing standing);

} // namespace raillab
