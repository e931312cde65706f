#include "raillab/protocol/decoders.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <ranges>

namespace raillab {
namespace {

/// Each word, split at its equals sign.
std::vector<std::pair<std::string, std::string>> assignmentsIn(std::string_view text)
{
    std::vector<std::pair<std::string, std::string>> found;
    for (const std::string_view word : split(text, ' ')) {
        const std::size_t sign = std::min(word.find('='), word.size());
        if (!word.empty()) {
            found.emplace_back(folded(word.substr(0, sign)), folded(word.substr(std::min(sign + 1, word.size()))));
        }
    }
    return found;
}

} // namespace

Result<AspectCodes> AspectCodes::parse(std::string_view text)
{
    constexpr std::array names{"stop", "clear", "slow", "order"};
    constexpr unsigned fastestKmh = 500;
    AspectCodes codes;
    for (const auto& [name, value] : assignmentsIn(text)) {
        const auto code = parseAddress(value);
        const auto speed = parseCount(name);
        if (!code || *code >= UINT8_MAX ||
            (std::ranges::count(names, name) == 0 && !(speed > 0U && speed <= fastestKmh))) {
            return Refusal{"codes up to 254 for stop, clear, slow, order or a speed, as in stop=0 clear=16 40=4"};
        }
        if (!codes.m_codes.emplace(speed ? std::to_string(*speed) : name, static_cast<std::uint8_t>(*code)).second) {
            return Refusal{"one code for each aspect"};
        }
    }
    if (!codes.m_codes.contains("stop") || !codes.m_codes.contains("clear") ||
        std::ranges::count(codes.m_codes | std::views::values, codes.m_codes["stop"]) > 1) {
        return Refusal{"codes for clear and for stop, which shares its code with no other, as in stop=0 clear=16"};
    }
    return codes;
}

std::uint8_t AspectCodes::codeOf(Aspect aspect) const
{
    const std::string speed = std::to_string(aspect.speedKmh);
    const std::string wanted = !aspect.proceed           ? (aspect.isOnOrder() ? "order" : "stop")
                               : aspect.speedKmh == 0    ? "clear"
                               : m_codes.contains(speed) ? speed
                                                         : "slow";
    return m_codes.at(m_codes.contains(wanted) ? wanted : aspect.proceed ? "clear" : "stop");
}

Aspect AspectCodes::aspectOf(std::uint8_t code) const
{
    constexpr std::uint16_t onOrderKmh = 40;
    const auto isCode = [&](const char* name) { return m_codes.contains(name) && m_codes.at(name) == code; };
    if (isCode("stop") || isCode("clear") || isCode("slow")) {
        return {!isCode("stop")};
    }
    std::uint16_t speed = 0;
    for (const auto& [name, own] : m_codes) {
        speed = own == code ? std::max(speed, static_cast<std::uint16_t>(parseCount(name).value_or(0))) : speed;
    }
    return speed == 0 && isCode("order") ? Aspect{false, onOrderKmh} : Aspect{true, speed};
}

std::uint8_t AspectCodes::highest() const
{
    return std::ranges::max(m_codes | std::views::values);
}

Result<std::vector<FunctionRule>> parseFunctions(std::string_view text)
{
    constexpr std::array conditions{"", "forward", "backward", "moving"};
    constexpr unsigned highestFunction = 28;
    std::vector<FunctionRule> rules;
    for (const auto& [name, condition] : assignmentsIn(sameName(text, "none") ? "" : text)) {
        const unsigned number = name.starts_with('f') ? parseCount(name.substr(1)).value_or(UINT_MAX) : UINT_MAX;
        const auto* when = std::ranges::find(conditions, condition);
        if (number > highestFunction || when == conditions.end() ||
            std::ranges::count(rules, number, &FunctionRule::number) > 0) {
            return Refusal{"none, or each of F0 to F28 at most once, as in F0 F1=forward F2=backward F3=moving"};
        }
        rules.push_back(
            {static_cast<std::uint8_t>(number), static_cast<FunctionRule::When>(when - conditions.begin())});
    }
    return rules;
}

} // namespace raillab
