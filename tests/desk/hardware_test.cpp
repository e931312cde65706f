#include "desk_bench.h"

#include <QTabBar>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;

struct DeskAtTheRailway : DeskBench {
    void confirm()
    {
        click("confirm");
        activate();
    }

    void waitFor(const char* table, const std::string& words)
    {
        const auto isThere = [&] {
            return std::ranges::any_of(rowsOf(table),
                                       [&](const std::string& row) { return row.find(words) != std::string::npos; });
        };
        EXPECT_TRUE(QTest::qWaitFor(isThere, 120'000)) << words;
    }

    void showKind(int index)
    {
        auto& kinds = widget<QTabBar>("kinds");
        click(kinds, kinds.tabRect(index).center());
    }
};

TEST_F(DeskAtTheRailway, AnAlarmSaysWhatToDoAndItsRemedyIsConfirmedAndJournalled)
{
    Diagnostics diagnostics;
    const std::string plan =
        folder.write("faults.toml", "[[fault]]\nkind = 'stall'\nname = 'RB'\nat = '06:45'\n[[fault]]\nkind = "
                                    "'power-cut'\nat = '06:46:30'\nfor_s = 5");
    ASSERT_TRUE(desk->open({.scenario = "elva/concept-2", .choice = {.faults = plan}}, diagnostics));
    settle();
    runTo("06:47");
    EXPECT_THAT(rowsOf("openAlarms"),
                Contains(testing::ContainsRegex("RB has stalled.*put its head [0-9]+ cm before")));
    savePicture("alarms.png");

    clickRow("openAlarms", "RB has stalled");
    click("remedy");
    EXPECT_THAT(textOf("confirmation"), HasSubstr("Have you put RB with its head"));
    EXPECT_THAT(rowsOf("openAlarms"), Contains(HasSubstr("RB has stalled")));
    confirm();
    click("release");
    runTo("06:48");
    EXPECT_THAT(rowsOf("openAlarms"), testing::IsEmpty());
    EXPECT_GT(lab().trains()[names().vehicle("RB")].speed(), Speed());
    EXPECT_THAT(readFile(state().session.folder / "journal.jsonl"),
                HasSubstr(R"("command":"place_vehicle","vehicle":"RB")"));
}

TEST_F(DeskAtTheRailway, CommissioningThrowsWatchesPlacesAndCalibrates)
{
    click("commission");
    clickRow("deviceTable", "NM W2|");
    click("work");
    waitFor("deviceTable", "|yes|diverging");
    EXPECT_THAT(rowsOf("frameTable"), Contains(HasSubstr("received|131|")));
    savePicture("commissioning.png");

    showKind(3);
    clickRow("deviceTable", "RB|");
    click("work");
    EXPECT_THAT(rowsOf("deviceTable"), Contains(HasSubstr("RB|3|yes|RB with its head")));
    click("calibrate");
    confirm();
    ASSERT_TRUE(QTest::qWaitFor([&] { return widget("saveLevels").isEnabled(); }, 300'000));
    EXPECT_THAT(rowsOf("levelTable"), Contains(HasSubstr("63|100.0 km/h|100.0 km/h|")));

    showKind(2);
    EXPECT_THAT(rowsOf("deviceTable"), Contains(testing::ContainsRegex("yes.[0-9]+ axles up")).Times(testing::Ge(2)));
    click("leave");
    EXPECT_TRUE(widget("start").isVisible());
}

} // namespace
} // namespace raillab
