#include "raillab/formats/scenario_file.h"

#include "raillab/core/text.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <map>

namespace raillab {
namespace {

constexpr int formatVersion = 1;
constexpr std::string_view speedErrorsKey = "virtual_lab.speed_errors_percent.";

/// The file's values as text, by dotted key. Whatever nobody asks for is a misspelt key.
class Keys {
public:
    Keys(const Source& source, Faults& faults) : m_source(source), m_faults(faults) {}

    /// Returns false if the file is not TOML.
    bool parse()
    {
        try {
            const toml::table root = toml::parse(m_source.text);
            for (std::vector<std::pair<std::string, const toml::table*>> open{{"", &root}}; !open.empty();) {
                const auto [prefix, table] = open.back();
                open.pop_back();
                for (const auto& [key, node] : *table) {
                    if (node.is_table()) {
                        open.emplace_back(fmt::format("{}{}.", prefix, key.str()), node.as_table());
                    } else {
                        const auto line = static_cast<int>(node.source().begin.line);
                        m_values[prefix + std::string(key.str())] = {textOf(node), m_source.at(line)};
                    }
                }
            }
            return true;
        } catch (const toml::parse_error& error) {
            m_faults.error(m_source.at(static_cast<int>(error.source().begin.line)),
                           fmt::format("this is not valid TOML: {}", error.description()));
            return false;
        }
    }

    void change(std::string_view assignment)
    {
        const Place place{fmt::format("--set {}", assignment)};
        const std::size_t equals = assignment.find('=');
        if (equals == std::string_view::npos) {
            m_faults.error(place, "expected KEY=VALUE");
            return;
        }
        m_values[std::string(trimmed(assignment.substr(0, equals)))] = {
            std::string(trimmed(assignment.substr(equals + 1))), place};
    }

    std::optional<std::string> text(const std::string& key)
    {
        m_known.push_back(key);
        const auto found = m_values.find(key);
        return found == m_values.end() ? std::nullopt : std::optional(found->second.text);
    }

    /// Reads a number in the key's unit, and leaves `value` alone if there is none.
    template <typename Value, typename Unit>
    void read(const std::string& key, Value& value, Unit unit, double least, double most)
    {
        const auto written = text(key);
        const auto number = parseNumber(written.value_or(""));
        if (number && *number >= least && *number <= most) {
            value = unit(*number);
        } else if (written) {
            reject(key, fmt::format("a number from {} to {}", least, most));
        }
    }

    template <typename Value>
    void choose(const std::string& key, Value& value, const std::map<std::string, Value>& choices)
    {
        const auto written = text(key);
        if (const auto found = choices.find(folded(written.value_or(""))); found != choices.end()) {
            value = found->second;
        } else if (written) {
            reject(key, fmt::format("\"{}\"", fmt::join(choices | std::views::keys, "\" or \"")));
        }
    }

    std::optional<NamedFile> file(const std::string& key, bool required)
    {
        const auto path = text(key);
        if (!path && required) {
            m_faults.error(m_source.at(0), fmt::format("the key {0} is missing; add a line {0} = \"FILE\"", key));
        }
        return path ? std::optional(NamedFile{beside(m_source, *path), placeOf(key)}) : std::nullopt;
    }

    [[nodiscard]] std::vector<std::string> keysUnder(std::string_view prefix) const
    {
        std::vector<std::string> keys;
        std::ranges::copy_if(m_values | std::views::keys, std::back_inserter(keys),
                             [&](const std::string& key) { return key.starts_with(prefix); });
        return keys;
    }

    [[nodiscard]] const Place& placeOf(const std::string& key) const { return m_values.at(key).place; }

    void reject(const std::string& key, const std::string& expected)
    {
        m_faults.error(placeOf(key), fmt::format("{} is \"{}\", but must be {}", key, m_values.at(key).text, expected));
    }

    void rejectUnknown()
    {
        for (const auto& [key, value] : m_values) {
            if (std::ranges::count(m_known, key) == 0) {
                m_faults.error(value.place, fmt::format("unknown key \"{}\"{}", key, suggestion(key, m_known)));
            }
        }
    }

private:
    struct Written {
        std::string text;
        Place place;
    };

    static std::string textOf(const toml::node& node)
    {
        std::ostringstream text;
        node.visit([&](const auto& value) { text << value; });
        return node.is_string() ? node.value_or(std::string()) : text.str();
    }

    const Source& m_source;
    Faults& m_faults;
    std::map<std::string, Written> m_values;
    std::vector<std::string> m_known;
};

// clang-format off
double plain(double value) { return value; }
double percent(double value) { return value / 100; }
Duration inMilliseconds(double value) { return Duration(std::llround(value)); }
Duration inSeconds(double value) { return inMilliseconds(value * 1000); }
Duration inMinutes(double value) { return inSeconds(value * 60); }
// clang-format on

void readLinkSettings(Keys& keys, ClockSettings& clock, LinkSettings& link)
{
    keys.read("link.request_period_s", clock.dispatching.period, inSeconds, 1, 3600);
    keys.read("link.request_second", clock.dispatching.offset, inSeconds, 0, 3600);
    keys.read("link.synchronize_period_s", clock.synchronisation.period, inSeconds, 1, 3600);
    keys.read("link.synchronize_second", clock.synchronisation.offset, inSeconds, 0, 3600);
    Duration positions{};
    keys.read("link.position_period_s", positions, inSeconds, 0, 3600);
    if (positions > 0s) {
        clock.positions = Beat{std::max<Duration>(positions, 1s), 0s}; // The wire has whole seconds.
    }
    keys.choose("link.terminator", link.terminator,
                {{"lf", "\n"}, {"crlf", "\r\n"}, {"cr", "\r"}, {"nul", std::string(1, '\0')}});
    keys.choose("link.padding", link.separator, {{"false", "|"}, {"true", " | "}});
    keys.read("link.timeout_s", link.timeout, inSeconds, 0.01, 86400);
    keys.read("link.grace_s", link.grace, inSeconds, 0, 86400);
}

void readForecastSettings(Keys& keys, ForecastSettings& forecast)
{
    using enum BlockingRules::Approach;
    BlockingRules& blocking = forecast.blocking;
    keys.read("forecast.switch_throw_s", blocking.switchThrow, inSeconds, 0, 120);
    keys.read("forecast.sight_m", blocking.sight, metres, 0, 2000);
    keys.read("forecast.reaction_s", blocking.reaction, inSeconds, 0, 120);
    keys.choose("forecast.approach", blocking.approach,
                {{"braking-distance", BrakingDistance}, {"previous-block", PreviousBlock}});
    keys.read("forecast.release_s", blocking.release, inSeconds, 0, 600);
    keys.read("forecast.estimate_threshold_s", forecast.estimateThreshold, inSeconds, 0, 3600);
}

void readDispatchSettings(Keys& keys, DispatchSettings& dispatch)
{
    using enum DispatchSettings::Objective;
    const std::map<std::string, bool> truths{{"false", false}, {"true", true}};
    keys.read("dispatch.horizon_min", dispatch.horizon, inMinutes, 1, 1440);
    keys.read("dispatch.least_gain_s", dispatch.leastGain, inSeconds, 0, 86400);
    keys.read("dispatch.stop_share_percent", dispatch.stopShare, percent, 0, 100);
    keys.choose("dispatch.early_running", dispatch.runsEarly, truths);
    keys.choose("dispatch.route_changes", dispatch.changesRoutes, truths);
    keys.read("dispatch.effort", dispatch.effort, plain, 0.01, 1000);
    keys.read(
        "dispatch.seed", dispatch.seed, [](double value) { return static_cast<std::uint64_t>(value); }, 0, 1e9);
    keys.choose("dispatch.tabu_objective", dispatch.tabuObjective, {{"delay", Delay}, {"liang", Liang}});
}

void readSettings(Keys& keys, Settings& settings)
{
    ControlSettings& control = settings.control;
    if (const auto start = keys.text("start")) {
        control.start = parseClock(*start);
        if (!control.start) {
            keys.reject("start", "a time such as 06:00:00");
        }
    }
    keys.choose("control.waiting_order", control.waitingOrder,
                {{"first-come", WaitingOrder::FirstCome}, {"priority", WaitingOrder::ByWeight}});
    keys.read("control.route_set_up_s", control.routeSetUp, inSeconds, 0, 600);
    keys.read("control.reversing_s", control.reversing, inSeconds, 0, 3600);
    keys.read("control.entry_notice_min", control.entryNotice, inMinutes, 0, 1440);
    keys.read("control.longest_ordered_wait_min", control.longestOrderedWait, inMinutes, 1, 720);
    keys.read("control.passenger_dwell_s", settings.dwells.passenger, inSeconds, 0, 3600);
    keys.read("control.freight_dwell_s", settings.dwells.freight, inSeconds, 0, 3600);

    readLinkSettings(keys, settings.clock, settings.link);
    readForecastSettings(keys, settings.forecast);
    readDispatchSettings(keys, settings.dispatch);
    settings.forecast.blocking.setUp = control.routeSetUp;

    keys.read("driving.signal_margin_m", settings.driving.signalMargin, metres, 1, 200);
    keys.read("driving.stop_margin_m", settings.driving.stopMargin, metres, 0, 200);
    keys.read("driving.bumper_margin_m", settings.driving.bumperMargin, metres, 1, 200);
    keys.read("driving.speed_tolerance_percent", settings.driving.speedTolerance, percent, 0, 20);

    const std::map<std::string, Utilisation> utilisations{{"low", Utilisation::Low}, {"high", Utilisation::High}};
    keys.choose("draw.access_routes", settings.delays.accessRoutes, utilisations);
    keys.choose("draw.stations", settings.delays.stations, utilisations);
    keys.read("draw.scale", settings.delays.scale, plain, 0, 20);

    keys.read("virtual_lab.switch_throw_s", settings.virtualLab.switchThrow, inSeconds, 0, 120);
    keys.read("virtual_lab.bus_latency_ms", settings.virtualLab.busLatency, inMilliseconds, 0, 5000);
}

} // namespace

ScenarioFile readScenarioFile(const Source& source, const std::vector<std::string>& changes, Faults& faults)
{
    constexpr double worstSpeedError = 50;
    Keys keys(source, faults);
    if (!keys.parse()) {
        return {};
    }
    if (const auto version = keys.text("version"); version && parseNumber(*version) != formatVersion) {
        keys.reject("version", fmt::format("{} for this RailLab", formatVersion));
        return {};
    }
    std::ranges::for_each(changes, [&](const std::string& each) { keys.change(each); });

    ScenarioFile file{
        .name = keys.text("name").value_or(""),
        .infrastructure = keys.file("infrastructure", true),
        .trains = keys.file("trains", true),
        .timetable = keys.file("timetable", true),
        .routeSettingPlan = keys.file("route_setting_plan", false),
        .delays = keys.file("delays", false),
        .connections = keys.file("connections", false),
    };
    readSettings(keys, file.settings);
    keys.read("virtual_lab.speed_error_percent", file.speedError, percent, -worstSpeedError, worstSpeedError);
    for (const std::string& key : keys.keysUnder(speedErrorsKey)) {
        file.speedErrors.push_back({key.substr(speedErrorsKey.size()), 0, keys.placeOf(key)});
        keys.read(key, file.speedErrors.back().share, percent, -worstSpeedError, worstSpeedError);
    }
    keys.rejectUnknown();
    return file;
}

} // namespace raillab
