#include "raillab/protocol/dispatch_message.h"
#include "raillab/protocol/line_splitter.h"
#include "support/files.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

using testing::ElementsAre;

/// The line as the lab would write it, or why it is refused.
std::string normalised(std::string_view line)
{
    const auto message = decodeMessage(line);
    return message ? encode(*message) : message.error().reason;
}

TEST(DispatchMessage, TheSevenHaveTheFieldsOfTables2And3)
{
    using namespace message;
    const StationRoute route{LineTrack{"NMH", "1"}, "4", LineTrack{"NEH", "1"}};
    const std::vector<std::pair<Message, std::string>> cases = {
        {SynchronizeTime{at("06:00:30")}, "1|synchronizeTime|06:00:30"},
        {RequestDispatching{}, "1|requestDispatching"},
        {PredictedTimeOfEntry{"ICE 1/2", at("06:20:55"), "NM", "A"}, "1|predictedTimeOfEntry|ICE 1/2|06:20:55|NM|A"},
        {TrainRouteClaimed{"ICE 1/2", "NM", "A", "NM", "N2"}, "1|trainRouteClaimed|ICE 1/2|NM|A|NM|N2"},
        {ReachedSignal{"ICE 1/2", "NM", "A", at("06:15:31.9")}, "1|reachedSignal|ICE 1/2|NM|A|06:15:31"},
        {TimeChange{"RE 1/2", "NE", at("06:39"), at("06:41:30")}, "0|timeChange|RE 1/2|NE|06:39:00|06:41:30"},
        {message::RouteChange{"RE 1/2", "NE", route}, "0|routeChange|RE 1/2|NE|NMH(1) - 4 - NEH(1)"},
    };
    for (const auto& [message, line] : cases) {
        EXPECT_EQ(encode(message), line);
        EXPECT_EQ(normalised(line), line);
    }
}

TEST(DispatchMessage, InputMayHaveBlanksFractionsAndAnyDash)
{
    EXPECT_EQ(std::get<message::TimeChange>(*decodeMessage(" 0 | timeChange | RE 1/2 | NE | 6:39:00.25 | \r")).arrival,
              at("06:39") + 250ms);
    EXPECT_EQ(normalised("\uFEFF0|dispatchingDone|"), "0|dispatchingDone");
    EXPECT_EQ(normalised("0|hello"), "0|hello|");
    for (const auto& [given, route] : {std::pair("OS0 (2) \u2212 1 \u2013 OS2 (1)", "OS0(2) - 1 - OS2(1)"),
                                       {"OS0(2)-1-OS2(1);(Sw3,Sw4)", "OS0(2) - 1 - OS2(1); (Sw3, Sw4)"},
                                       {"1 - B(1)", "1 - B(1)"},
                                       {"B(1) \u2014 1", "B(1) - 1"},
                                       {"4", "4"}}) {
        EXPECT_EQ(normalised(std::string("0|routeChange|T|S|") + given), std::string("0|routeChange|T|S|") + route);
    }
}

TEST(DispatchMessage, ARefusalNamesTheFault)
{
    for (const auto& [line, reason] : {
             std::pair("hello", "a message begins with 0 or 1, a bar and its name"),
             {"0|timechange|a|b|c|d", R"(unknown message "timechange"; did you mean "timeChange"?)"},
             {"1|timeChange|RE|NE|06:39|06:40", "timeChange must begin with 0"},
             {"0|timeChange|RE|NE|06:39", "timeChange takes 4 fields, not 3"},
             {"0|timeChange|RE|NE|06:39|06:61", R"(timeChange: "06:61" is not a time such as 06:39:00)"},
             {"1|trackRestricted|NE|W1|nan|06:00|", R"(trackRestricted: "nan" is not a number from 0 to 1000000)"},
             {"0|hello|\xC3\x28", "the line is not UTF-8"},
         }) {
        EXPECT_EQ(normalised(line), reason);
    }
}

TEST(DispatchMessage, ANameCannotBreakOutOfItsField)
{
    const std::string line = encode(message::ReachedSignal{"a|b\n1|finished", "NM", "A", {}});
    EXPECT_EQ(line, "1|reachedSignal|a\u00A6b\\x0A1\u00A6finished|NM|A|00:00:00");
    EXPECT_EQ(std::get<message::Hello>(*decodeMessage("0|hello|a\u00A6b")).name, "a|b");
}

TEST(DispatchMessage, TheWireHasA24HourClock)
{
    EXPECT_EQ(encode(message::SynchronizeTime{at("24:00:30")}, " | "), "1 | synchronizeTime | 00:00:30");
    EXPECT_EQ(encode(message::SynchronizeTime{LabTime(-90s)}), "1|synchronizeTime|23:58:30");
    EXPECT_EQ(nearestTo(at("23:59"), at("00:01")), at("24:01"));
    EXPECT_EQ(nearestTo(at("24:01"), at("23:59")), at("23:59"));
}

std::vector<std::string> linesOf(const std::vector<std::string>& packets, char terminator = '\n')
{
    LineSplitter splitter(terminator);
    std::vector<std::string> lines;
    for (const std::string& packet : packets) {
        for (splitter.add(packet); splitter.hasLine();) {
            lines.push_back(splitter.next().value());
        }
    }
    return lines;
}

TEST(LineSplitter, JoinsPacketsAndPassesOverBlankLines)
{
    EXPECT_THAT(linesOf({"a", "b\r", "\n\n \r\nc\nd"}), ElementsAre("ab", "c"));
    EXPECT_THAT(linesOf({"a\rb\r\nc\n"}, '\r'), ElementsAre("a", "b", "c"));
}

TEST(LineSplitter, ALineThatIsTooLongIsRefusedOnceAndSpoilsNoOther)
{
    const std::string longest = "0|hello|" + std::string(longestLine - 8, 'x');
    const auto lines = linesOf({longest + "\r\n", longest, std::string(100'000, '\r'), "\n0|subscribe\n"});
    ASSERT_EQ(lines.size(), 3U);
    EXPECT_EQ(normalised(lines[0]), longest);
    EXPECT_EQ(normalised(lines[1]), "the line is longer than 1024 bytes");
    EXPECT_LE(lines[1].size(), longestLine + 2);
    EXPECT_EQ(lines[2], "0|subscribe");
}

} // namespace
} // namespace raillab
