#include "raillab/core/text.h"
#include "raillab/formats/delay_table.h"
#include "raillab/formats/file_check.h"
#include "raillab/formats/timetable_file.h"
#include "support/lab_bench.h"

#include <fmt/format.h>

namespace raillab {
namespace {

using testing::HasSubstr;

struct UsersTables : testing::Test {
    Scenario elva = bundled("elva/concept-1");

    /// The table as RailLab writes it, or else the first fault.
    [[nodiscard]] std::string timetable(const std::string& text) const
    {
        Diagnostics diagnostics;
        const Timetable read = resolveTimetable(readTimetable({"t", text}, diagnostics), elva.network->infrastructure,
                                                elva.network->fleet, {}, diagnostics);
        return diagnostics.all().empty() ? writeTimetable(read, *elva.network) : messages(diagnostics).front();
    }

    [[nodiscard]] std::string delays(const std::string& text) const
    {
        Diagnostics diagnostics;
        const Delays read = readDelays({"d", text}, elva.network->infrastructure, elva.timetable, {}, diagnostics);
        return diagnostics.all().empty() ? writeDelays(read, elva.network->infrastructure, elva.timetable)
                                         : messages(diagnostics).front();
    }
};

TEST_F(UsersTables, ATimetableMayHaveTheThesissOrGermanHeadings)
{
    const std::string clean = timetable("train,station,arrival,departure,track\nRB 1/2,NM,,12:55:00,4\nRB "
                                        "1/2,NZT,13:05:00,,3\nRB 2/2,NZT,,13:10:00,3\nRB 2/2,NM,13:20:00,,4");
    ASSERT_THAT(clean, HasSubstr("RB 1/2,NZT,13:05:00,,3"));
    EXPECT_EQ(timetable("Table E.1: Timetable Concept 1 - RB 1/2\n\nOperating station\tArrival time\tDeparture "
                        "time\tTrack\nM-Dorf\t-\t12:55\t4\nZSB-Tal\t13:05\t-\t3\n\n"
                        "Table E.2: Timetable Concept 1 - RB 2/2\n\nOperating station\tArrival time\tDeparture "
                        "time\tTrack\nZSB-Tal\t-\t13:10\t3\nM-Dorf\t13:20\t-\t4"),
              clean);
    EXPECT_EQ(timetable("Zug;Bahnhof;Ankunft;Abfahrt;Gleis\nRB 1/2;nm;;12:55 PM;4\nRB 1/2;NZT;1:05:00 pm;;3\nRB "
                        "2/2;NZT;;1:10PM;3\nRB 2/2;NM;13:20;;4"),
              clean);
    EXPECT_THAT(timetable("train,Train number,station,arrival,departure\n"), HasSubstr("\"Train number\" twice"));
    EXPECT_THAT(timetable("train,station,arrival,departure,min_dwell_s [min]\n"), HasSubstr("must be in s"));
}

TEST_F(UsersTables, DelaysMayHaveTheThesissHeadingsOrBeInSeconds)
{
    const std::string clean = delays("train,entry,NE\nICE 1/2,1.5,2");
    ASSERT_THAT(clean, HasSubstr("ICE 1/2,1.5,"));
    EXPECT_EQ(delays("Train number;Delay at entry [min];Primary delay E-City [min]\nICE 1/2;1,5;2"), clean);
    EXPECT_EQ(delays("Test case 1\nTrain\tDelay at\tPrimary delay\nnumber\tentry [min]\tE-City [min]\nICE 1/2\t1.5\t2"),
              clean);
    EXPECT_EQ(delays("train,entry [s],NE (sec)\nICE 1/2,90,120"), clean);
    EXPECT_THAT(delays("train,entry [ms]\nICE 1/2,90"), HasSubstr("must be in min"));
    EXPECT_THAT(delays("train,entry,NE,ND\nICE 1/2,1,5,2,"),
                HasSubstr("d:2: error: the row has more cells than the header"));
    EXPECT_THAT(delays("train,Primary delay E-Cty [min]\nICE 1/2,1"), HasSubstr("did you mean \"E-City\"?"));
}

TEST(XmlEncoding, IsTheDeclaredOne)
{
    const auto decoded = [](const std::string& encoding, const std::string& bytes) {
        Diagnostics diagnostics;
        const auto source =
            decodeSource("f", " \n<?xml version='1.0' encoding='" + encoding + "'?>" + bytes, diagnostics);
        return diagnostics.all().empty() ? source->text.substr(source->text.find("?>") + 2)
                                         : messages(diagnostics).front();
    };
    EXPECT_EQ(decoded("ISO-8859-1", "\xA4"), "¤");
    EXPECT_EQ(decoded("ISO-8859-15", "\xA4"), "€");
    EXPECT_EQ(decoded("windows-1250", "\xA3"), "Ł");
    EXPECT_EQ(decoded("Shift_JIS", "\x89\x77"), "駅");
    EXPECT_THAT(decoded("klingon", "\xA4"), HasSubstr("\"klingon\" is not known"));
}

TEST(FileLimits, AreStatedInTheRefusal)
{
    const auto repeated = [](std::string_view part, std::size_t count) {
        return replaced(std::string(count, '?'), "?", part);
    };
    std::string aliases = "schema_version: 1\na0: &a0 [1, 1]\n";
    for (int level = 1; level < 12; ++level) {
        aliases += fmt::format("a{0}: &a{0} [{1}1]\n", level, repeated(fmt::format("*a{}, ", level - 1), 9));
    }
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {repeated("<a>", 100'000) + repeated("</a>", 100'000), "nested more than 64 deep"},
             {"<!DOCTYPE a [<!ENTITY b 'c'>]><Trains>&b;</Trains>", "entities of its own"},
             {"<Trains/><Trains/>", "second root element"},
             {"schema_version: " + repeated("[", 100'000), "nested more than 16 deep"},
             {aliases, "more than 5000000 values"},
             {"level,speed\n" + repeated("1,", 30'000), "20000 columns"}}) {
        Diagnostics diagnostics;
        std::ignore = checkFile({"f", text}, diagnostics);
        EXPECT_THAT(messages(diagnostics), testing::Contains(HasSubstr(cause)));
    }
    const ScratchFolder folder;
    EXPECT_THAT(raillab({"check", folder.write("s.toml", repeated("a.", 100'000) + "a = 1")}).err,
                HasSubstr("64 dots at most"));
    std::filesystem::resize_file(folder.write("huge.csv", ""), 1U << 30U);
    EXPECT_THAT(raillab({"check", folder / "huge.csv"}).err, HasSubstr("larger than 256 MiB"));
}

} // namespace
} // namespace raillab
