#pragma once

#include "files/text_edit.h"

#include <optional>

namespace raillab {

/// An element of an XML file, and where it lies in the text, so that it can be changed with all else left as it is.
/// As for the readers, a field is an attribute or a child element, and letter case and prefixes do not matter.
struct XmlRecord {
    struct Field {
        std::string name;
        TextEdit whole; ///< With the blanks before it.
        TextEdit value; ///< With what it says.
    };

    std::size_t begin = 0;
    std::size_t endOfAttributes = 0;
    std::size_t end = 0;
    int line = 0;
    std::vector<Field> fields;

    /// Empty if there is no such field.
    [[nodiscard]] std::string value(std::string_view field) const;
    /// An empty text takes the field away, and a new field becomes an attribute.
    [[nodiscard]] TextEdit setting(std::string_view field, std::string_view text) const;
};

/// The elements of this name, at any depth. None if the text is not well-formed.
[[nodiscard]] std::vector<XmlRecord> xmlRecords(const std::string& text, std::string_view name);

} // namespace raillab
