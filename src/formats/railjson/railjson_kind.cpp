#include "railjson/railjson.h"
#include "raillab/core/text.h"

#include <fmt/format.h>

namespace raillab {

std::optional<FileKind> railJsonKindOf(const Source& source)
{
    const std::string_view text = trimmed(source.text);
    if (!text.starts_with('{') && !text.starts_with('[')) {
        return std::nullopt;
    }
    for (const auto& [key, kind] : {std::pair("track_sections", FileKind::Track),
                                    {"operational_points", FileKind::Track},
                                    {"buffer_stops", FileKind::Track},
                                    {"train_name", FileKind::Runs},
                                    {"rolling_stock_name", FileKind::Runs},
                                    {"effort_curves", FileKind::Stock},
                                    {"railjson_version", FileKind::Stock}}) {
        if (text.find(fmt::format("\"{}\"", key)) != std::string_view::npos) {
            return kind;
        }
    }
    return std::nullopt;
}

} // namespace raillab
