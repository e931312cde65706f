#pragma once

#include "raillab/model/element.h"
#include "raillab/model/location.h"
#include "raillab/model/outline.h"
#include "text/xml.h"

namespace raillab {

inline constexpr Bounds anyAddress{0, 4294967295.0};
inline constexpr Bounds anySpeedKmh{1, 1000};
inline constexpr Speed usualDivergingSpeed = 40_kmh;

/// Reads the kind of an element in a section, without what it says of other elements. `ascending` is the direction in
/// which the kilometres count up there. Nothing is returned for a tag that is not known.
[[nodiscard]] std::optional<Element::Kind> readElementKind(const XmlElement& xml, Direction ascending);

/// A required one.
[[nodiscard]] std::optional<Length> readKilometrage(const XmlElement& xml, std::string_view field);
/// The fields `X` and `Y`.
[[nodiscard]] std::optional<Point> readPoint(const XmlElement& xml);
[[nodiscard]] Shape readShape(const XmlElement& section);
/// Of a section of that length.
[[nodiscard]] Outline readOutline(const XmlElement& section, Length length);
[[nodiscard]] std::string_view nameOf(ProtectionSystem system);
[[nodiscard]] std::optional<ProtectionSystem> readProtectionSystem(const XmlElement& xml, std::string_view field);
[[nodiscard]] std::optional<SwitchPosition> readSwitchPosition(const XmlElement& xml, std::string_view field);

} // namespace raillab
