#include "raillab/protocol/dispatch_message.h"

#include "raillab/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace raillab {
namespace {

constexpr std::string_view brokenBar = "\u00A6";

template <typename Kind>
auto fieldsOf(Kind& message)
{
    if constexpr (std::is_empty_v<Kind>) {
        return std::tuple();
    } else {
        return Kind::fields(message);
    }
}

// clang-format off
std::string write(const std::string& text) { return text; }
std::string write(LabTime time) { return formatClock(timeOfDay(time)); }
std::string write(std::optional<LabTime> time) { return time ? write(*time) : ""; }
std::string write(const StationRoute& route) { return toString(route); }
std::string write(Length length) { return fmt::format("{:.0f}", length.metres()); }
std::string write(Speed speed) { return fmt::format("{:.1f}", speed.kmh()); }
// clang-format on

Result<> read(std::string_view text, std::string& name)
{
    name = replaced(text, brokenBar, "|");
    return Done{};
}

Result<> read(std::string_view text, LabTime& time)
{
    const auto parsed = parseClock(text);
    time = parsed.value_or(LabTime());
    return parsed ? Result<>(Done{}) : Refusal{fmt::format("\"{}\" is not a time such as 06:39:00", text)};
}

Result<> read(std::string_view text, std::optional<LabTime>& time)
{
    return text.empty() || withPlainDashes(text) == "-" ? Done{} : read(text, time.emplace());
}

Result<> read(std::string_view text, StationRoute& route)
{
    auto parsed = parseStationRoute(replaced(text, brokenBar, "|"));
    if (!parsed) {
        return parsed.error();
    }
    route = std::move(*parsed);
    return Done{};
}

template <int M, int S>
Result<> read(std::string_view text, Quantity<0, M, S>& quantity)
{
    constexpr double most = 1e6;
    const auto number = parseNumber(text);
    if (!number || *number < 0 || *number > most) {
        return Refusal{fmt::format("\"{}\" is not a number from 0 to {}", text, most)};
    }
    if constexpr (S == 0) {
        quantity = metres(*number);
    } else {
        quantity = kmh(*number);
    }
    return Done{};
}

template <typename Kind>
Result<Message> readFields(std::vector<std::string_view> parts)
{
    Kind message{};
    constexpr std::size_t expected = 2 + std::tuple_size_v<decltype(fieldsOf(message))>;
    // A bar may close the line, and a client that greets without a name is still to hear of its mistakes.
    if ((parts.size() == expected + 1 && parts.back().empty()) || std::is_same_v<Kind, message::Hello>) {
        parts.resize(expected);
    }
    if (parts.size() != expected) {
        return Refusal{fmt::format("{} takes {} fields, not {}", parts[1], expected - 2, parts.size() - 2)};
    }
    Result<> outcome = Done{};
    [[maybe_unused]] std::size_t index = 2;
    std::apply([&](auto&... field) { ((outcome = outcome ? read(parts[index++], field) : outcome), ...); },
               fieldsOf(message));
    if (!outcome) {
        return Refusal{fmt::format("{}: {}", parts[1], outcome.error().reason)};
    }
    return Message(std::move(message));
}

struct Reader {
    std::string_view head;
    Result<Message> (*read)(std::vector<std::string_view>);

    [[nodiscard]] std::string_view name() const { return head.substr(2); }
};

template <typename... Kinds>
constexpr auto readersOf(std::type_identity<std::variant<Kinds...>> /*message*/)
{
    return std::array{Reader{Kinds::head, readFields<Kinds>}...};
}

/// In the order of the variant.
constexpr auto readers = readersOf(std::type_identity<Message>());

} // namespace

bool isFromLab(const Message& message)
{
    return readers[message.index()].head.starts_with('1');
}

bool isMeasure(const Message& message)
{
    using namespace message;
    return holds_alternative<TimeChange>(message) || holds_alternative<RouteChange>(message) ||
           holds_alternative<OrderChange>(message) || holds_alternative<OrderCancel>(message) ||
           holds_alternative<TimeCorridor>(message) || holds_alternative<ArrivalReport>(message) ||
           holds_alternative<ChangeRuns>(message) || (!isFromLab(message) && runMeasureIn(message));
}

std::optional<RunMeasure> runMeasureIn(const Message& message)
{
    return std::visit(
        []<typename Kind>(const Kind& each) -> std::optional<RunMeasure> {
            if constexpr (std::is_constructible_v<RunMeasure, Kind>) {
                return each;
            }
            return std::nullopt;
        },
        message);
}

Message echoOf(const RunMeasure& measure)
{
    using namespace message;
    return std::visit(Overloaded{[](const CancelRun& each) -> Message { return RunCancelled{each}; },
                                 [](const EndRunAt& each) -> Message { return RunEndsAt{each}; },
                                 [](const StartRunAt& each) -> Message { return RunStartsAt{each}; },
                                 [](const AssignVehicle& each) -> Message { return VehicleAssigned{each}; },
                                 [](const DivertRun& each) -> Message { return RunDiverted{each}; },
                                 [](const AddRun& each) -> Message { return RunAdded{each}; }},
                      measure);
}

std::string encode(const Message& message, std::string_view separator)
{
    std::string line = replaced(readers[message.index()].head, "|", separator);
    const auto add = [&](const std::string& field) {
        line.append(separator).append(replaced(printable(field), "|", brokenBar));
    };
    std::visit([&](const auto& kind) { std::apply([&](auto&... field) { (add(write(field)), ...); }, fieldsOf(kind)); },
               message);
    return line;
}

Result<Message> decodeMessage(std::string_view line)
{
    if (line.size() > longestLine) {
        return Refusal{fmt::format("the line is longer than {} bytes", longestLine)};
    }
    if (!isUtf8(line)) {
        return Refusal{"the line is not UTF-8"};
    }
    constexpr std::string_view byteOrderMark = "\uFEFF"; // Some libraries begin every stream with one.
    auto parts = split(line.substr(line.starts_with(byteOrderMark) ? byteOrderMark.size() : 0), '|');
    if (parts.size() < 2 || (parts[0] != "0" && parts[0] != "1")) {
        return Refusal{"a message begins with 0 or 1, a bar and its name"};
    }
    const auto* reader = std::ranges::find(readers, parts[1], &Reader::name);
    if (reader == readers.end()) {
        std::vector<std::string> names(readers.size());
        std::ranges::transform(readers, names.begin(), &Reader::name);
        return Refusal{fmt::format("unknown message \"{}\"{}", parts[1], suggestion(parts[1], names))};
    }
    if (!reader->head.starts_with(parts[0])) {
        return Refusal{fmt::format("{} must begin with {}", parts[1], reader->head.front())};
    }
    return reader->read(std::move(parts));
}

} // namespace raillab
