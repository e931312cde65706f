#pragma once

#include "raillab/formats/rolling_stock.h"
#include "text/json_element.h"
#include "text/xml.h"

namespace raillab {

/// Straight between the points, and level beyond them.
[[nodiscard]] std::function<Force(Speed)> effortCurveOf(std::map<Speed, Force> points);

/// A series is known as `NUMBER-VARIANT`.
void readIssSeries(const XmlElement& root, RollingStock& stock);

/// Reports a file that does not name the schema, such as `rolling-stock`, and a version of it.
bool checkRailtoolkitSchema(const JsonElement& root, std::string_view schema);

/// The factor to SI of a unit of TTOBench, which must be one of those given.
[[nodiscard]] double factorOf(const JsonElement& unit,
                              std::initializer_list<std::pair<std::string_view, double>> units);

} // namespace raillab
