#include "raillab/core/random.h"
#include "raillab/core/scheduler.h"
#include "raillab/core/station_route.h"
#include "raillab/core/text.h"

#include <gmock/gmock.h>

namespace raillab {
namespace {

TEST(Scheduler, CallsInOrderOfTimeAndThenOfRequest)
{
    Scheduler scheduler;
    std::string order;
    scheduler.at(LabTime(2s), [&] { order += 'c'; });
    scheduler.at(LabTime(1s), [&] {
        order += 'a';
        scheduler.at(LabTime(0s), [&] { order += scheduler.now() == LabTime(1s) ? "p" : "?"; });
    });
    scheduler.at(LabTime(1s), [&] { order += 'b'; });
    scheduler.runUntil(LabTime(1999ms));
    EXPECT_EQ(order, "abp");
    EXPECT_EQ(scheduler.now(), LabTime(1999ms));
    EXPECT_TRUE(scheduler.step());
    EXPECT_EQ(order, "abpc");
    EXPECT_FALSE(scheduler.step());
}

TEST(Timer, RingsOnlyForItsLastSetting)
{
    Scheduler scheduler;
    std::vector<LabTime> rung;
    Timer moved(scheduler, [&] { rung.push_back(scheduler.now()); });
    Timer cancelled(scheduler, [] { ADD_FAILURE(); });
    moved.set(LabTime(1s));
    moved.set(LabTime(3s));
    cancelled.set(LabTime(2s));
    cancelled.cancel();
    Timer(scheduler, [] { ADD_FAILURE(); }).set(LabTime(2s)); // Destroyed at once.
    scheduler.runUntil(LabTime(1h));
    EXPECT_THAT(rung, testing::ElementsAre(LabTime(3s)));
}

TEST(LabTime, RunsPastMidnight)
{
    EXPECT_EQ(parseClock("24:05"), LabTime(24h + 5min));
    EXPECT_EQ(parseClock("6:16:50,08"), LabTime(6h + 16min + 50s + 80ms));
    EXPECT_EQ(formatClockExactly(LabTime(25h + 7ms)), "25:00:00.007");
    EXPECT_EQ(formatClock(LabTime(59s + 999ms)), "00:00:59");
    EXPECT_EQ(formatDuration(-(59s + 999ms)), "-0:01:00");
}

TEST(LabTime, RefusesWhatIsNoTime)
{
    for (const char* text : {"", "6", "06:60", "06:5", "06:00:60", "06:00:00:00", "-1:00", "06:00:00e1", "99999:00"}) {
        EXPECT_FALSE(parseClock(text)) << text;
    }
}

TEST(Random, GivesTheDrawsThatTheStandardFixes)
{
    // The standard says that the 10000th output of mt19937_64 with seed 5489 is 9981545732273789042.
    Random random(5489);
    for (int i = 1; i < 10000; ++i) {
        random.uniform();
    }
    EXPECT_EQ(random.uniform(), static_cast<double>(9981545732273789042ULL >> 11U) / 9007199254740992.0);
}

TEST(Random, InvertsTheExponentialDistribution)
{
    Random exponential(7);
    Random uniform(7);
    for (int i = 0; i < 1000; ++i) {
        EXPECT_NEAR(exponential.exponential(5), -5 * std::log(1 - uniform.uniform()), 1e-12);
    }
}

TEST(StationRoute, ReadsEveryFormOfTheThesis)
{
    const LineTrack before{"OS0", "2"};
    const LineTrack after{"OS2", "1"};
    EXPECT_EQ(*parseStationRoute("OS0 (2) − 1 – OS2 (1)"), (StationRoute{before, "1", after}));
    EXPECT_EQ(*parseStationRoute("OS0(2)-1-OS2(1); (Sw3, Sw4)"), (StationRoute{before, "1", after, {"Sw3", "Sw4"}}));
    EXPECT_EQ(*parseStationRoute("1 - OS2(1)"), (StationRoute{{}, "1", after}));
    EXPECT_EQ(*parseStationRoute("OS0(2) — 1"), (StationRoute{before, "1"}));
    EXPECT_EQ(toString(*parseStationRoute("M-Dorf(1)-4-E-City(2);(W1)")), "M-Dorf(1) - 4 - E-City(2); (W1)");
}

TEST(StationRoute, RefusesWhatIsNone)
{
    for (const char* text : {"", "A(1)", "A(1) - ", "A( - 1", "A(1) 1 B(2)", "1; W3", "() - 1", "1; (W1); (W2)"}) {
        EXPECT_FALSE(parseStationRoute(text)) << text;
    }
}

TEST(Text, NamesMatchWhateverTheirCaseAndBlanks)
{
    EXPECT_TRUE(sameName(" KÖLN\u00A0 Süd", "köln süd"));
    EXPECT_FALSE(sameName("RE 1/2", "RE1/2"));
    EXPECT_EQ(suggestion("E-Citty", {"M-Dorf", "E-City"}), "; did you mean \"E-City\"?");
    EXPECT_EQ(suggestion("Paris", {"M-Dorf", "E-City"}), "");
}

TEST(Text, NumbersAreWholeAndFinite)
{
    EXPECT_EQ(parseNumber(" −1,5 "), -1.5);
    for (const char* text : {"", "1.2.3", "12 km", "nan", "inf", "1e999"}) {
        EXPECT_FALSE(parseNumber(text)) << text;
    }
}

TEST(Text, Utf8HasNoOverlongFormsOrSurrogates)
{
    EXPECT_TRUE(isUtf8("Köln € 🚆"));
    for (const char* text : {"\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "K\xF6ln"}) {
        EXPECT_FALSE(isUtf8(text));
    }
}

} // namespace
} // namespace raillab
