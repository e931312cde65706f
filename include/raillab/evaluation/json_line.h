#pragma once

#include "raillab/core/lab_time.h"

#include <string>
#include <string_view>

namespace raillab {

/// Appends a line's JSON object to a text, field by field. Building each with a JSON library would take as long as
/// running the lab.
class JsonLine {
public:
    /// Its first field is `time_s`.
    JsonLine(std::string& text, LabTime time);

    /// To three decimals, or `null` if it is not finite.
    void add(std::string_view key, double value);
    /// Bytes that are not UTF-8 become the replacement character.
    void add(std::string_view key, std::string_view value);
    /// A flag that is not set is left out.
    void addFlag(std::string_view key, bool isSet);
    void close() { m_text += '}'; }

private:
    void addKey(std::string_view key);

    std::string& m_text;
};

} // namespace raillab
