#include "raillab/formats/ato_json.h"

#include "exchange/ato_fields.h"
#include "text/json_element.h"

namespace raillab {
namespace {

constexpr int atoJsonVersion = 1;

/// Each value has the unit that its key names.
class AtoWriter {
public:
    using Json = nlohmann::ordered_json;

    static Json of(std::string& text) { return text; }
    static Json of(std::int64_t& number) { return number; }
    static Json of(bool& flag) { return flag; }
    static Json of(double& number) { return rounded(number); }
    static Json of(Length& length) { return rounded(length.metres()); }
    static Json of(Speed& speed) { return rounded(speed.kmh()); }
    static Json of(Seconds& time) { return rounded(time.seconds()); }
    static Json of(StationRoute& route) { return toString(route); }
    static Json of(LabTime& time)
    {
        return time.time_since_epoch() % 1s == 0s ? formatClock(time) : formatClockExactly(time);
    }

    template <typename Item>
    static Json of(std::vector<Item>& items)
    {
        Json list = Json::array();
        std::ranges::for_each(items, [&](Item& item) { list.push_back(of(item)); });
        return list;
    }

    template <typename Object>
    static Json of(Object& object, Json json = Json::object())
    {
        ato::visitKeys(object, [&](const char* key, auto& value) {
            if constexpr (!requires { value.has_value(); }) {
                json[key] = of(value);
            } else if (value) {
                json[key] = of(*value);
            }
        });
        return json;
    }

private:
    static double rounded(double value) { return std::round(value * 100) / 100 + 0.0; }
};

class AtoReader {
public:
    static void read(const JsonElement& from, std::string& text) { text = from.label(); }
    static void read(const JsonElement& from, std::int64_t& number)
    {
        number = from.number(std::int64_t{1} << 53).value_or(0);
    }
    static void read(const JsonElement& from, bool& flag) { flag = from.flag(); }
    static void read(const JsonElement& from, double& number) { number = from.real(-1000, 1000).value_or(0); }
    static void read(const JsonElement& from, Length& length) { length = metres(from.real(-1e7, 1e7).value_or(0)); }
    static void read(const JsonElement& from, Speed& speed) { speed = kmh(from.real(0, 1000).value_or(0)); }
    static void read(const JsonElement& from, Seconds& time) { time = seconds(from.real(-1e6, 1e6).value_or(0)); }

    static void read(const JsonElement& from, LabTime& time)
    {
        const auto text = from.text();
        const auto parsed = parseClock(text.value_or("0:00"));
        parsed ? void(time = *parsed) : from.reject("is not a time such as \"06:46:00\"");
    }

    static void read(const JsonElement& from, StationRoute& route)
    {
        const auto parsed = parseStationRoute(from.text().value_or("1"));
        parsed ? void(route = *parsed) : from.reject("is no route: " + parsed.error().reason);
    }

    template <typename Item>
    static void read(const JsonElement& from, std::optional<Item>& item)
    {
        if (from.exists() && !from.isNull()) {
            read(from, item.emplace());
        }
    }

    template <typename Item>
    static void read(const JsonElement& from, std::vector<Item>& items)
    {
        for (std::size_t index = 0, count = from.length(); index < count; ++index) {
            read(from[index], items.emplace_back());
        }
    }

    template <typename Object>
    static void read(const JsonElement& from, Object& object, std::vector<std::string_view> keys = {})
    {
        ato::visitKeys(object, [&](const char* key, auto& /*value*/) { keys.emplace_back(key); });
        if (from.isObjectOf(keys)) {
            ato::visitKeys(object, [&](const char* key, auto& value) { read(from[key], value); });
        }
    }
};

} // namespace

template <typename Document>
std::string writeAtoJson(Document document)
{
    return AtoWriter::of(document, {{"format", ato::formatOf<Document>}, {"format_version", atoJsonVersion}})
        .dump(-1, ' ', false, AtoWriter::Json::error_handler_t::replace);
}

template <typename Document>
std::optional<Document> readAtoJson(const Source& source, Diagnostics& diagnostics)
{
    JsonFile file(source, diagnostics);
    const JsonElement root(file);
    Document document;
    if (file.isSound() && root.isFormat(ato::formatOf<Document>, atoJsonVersion)) {
        AtoReader::read(root, document, {"format", "format_version"});
    }
    return file.isSound() ? std::optional(std::move(document)) : std::nullopt;
}

template std::string writeAtoJson(ato::TrafficPlan);
template std::optional<ato::TrafficPlan> readAtoJson(const Source&, Diagnostics&);
template std::string writeAtoJson(ato::SegmentProfile);
template std::optional<ato::SegmentProfile> readAtoJson(const Source&, Diagnostics&);
template std::string writeAtoJson(ato::JourneyProfile);
template std::optional<ato::JourneyProfile> readAtoJson(const Source&, Diagnostics&);
template std::string writeAtoJson(ato::StatusReport);
template std::optional<ato::StatusReport> readAtoJson(const Source&, Diagnostics&);
template std::string writeAtoJson(message::TrainPosition);
template std::optional<message::TrainPosition> readAtoJson(const Source&, Diagnostics&);

} // namespace raillab
