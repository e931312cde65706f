#include "raillab/core/phrase.h"

namespace raillab {

std::string filledIn(std::string_view pattern, const std::vector<std::string>& arguments)
{
    std::string text;
    for (std::size_t i = 0; i < pattern.size(); ++i) {
        const bool mayBePlaceholder = pattern[i] == '%' && i + 1 < pattern.size();
        const auto index = mayBePlaceholder ? static_cast<std::size_t>(pattern[i + 1] - '1') : arguments.size();
        if (index < arguments.size()) {
            text += arguments[index];
            ++i;
        } else {
            text += pattern[i];
        }
    }
    return text;
}

} // namespace raillab
