// The desk on a lab as a new user wrote it.

#include "desk_bench.h"

#include <QApplication>
#include <QComboBox>
#include <QMenu>
#include <QScreen>

namespace raillab {
namespace {

using testing::Contains;
using testing::HasSubstr;

struct OwnLab : DeskBench {
    void runJunctionLabTo(const char* clock) { begin(inProject("tests/cases/junction-lab"), "", clock); }
    [[nodiscard]] TrackView& diagram() { return widget<TrackView>("trackView"); }

    /// Of all the track from the signal to the next switch.
    [[nodiscard]] std::set<TrackLooks::Look> looksBeyond(const char* signal)
    {
        const Infrastructure& infrastructure = place().infrastructure();
        const Heading heading = infrastructure.facing(names().element(signal));
        const CircuitId circuit =
            infrastructure.circuitAhead({infrastructure.counterBehind(heading.element).value(), heading.direction});
        const TrackLooks looks(infrastructure, state());
        std::set<TrackLooks::Look> found;
        for (const Stroke& stroke : place().schematic().strokes) {
            if (stroke.circuit == circuit && stroke.section == infrastructure[heading.element].section) {
                found.insert(looks.of(stroke));
            }
        }
        return found;
    }
};

TEST_F(OwnLab, TheFirstWindowLeavesRoomForItsFrame)
{
    const Desk first({.settingsFile = text(folder / "new.ini")});
    EXPECT_LE(first.height(), first.screen()->availableSize().height() - 60);
}

TEST_F(OwnLab, TheChosenEntryOfADropDownStandsOut)
{
    auto& list = widget<QComboBox>("dispatcher");
    list.showPopup();
    const QRect entry = list.view()->visualRect(list.view()->currentIndex());
    EXPECT_EQ(list.view()->viewport()->grab().toImage().pixelColor(entry.right() - 3, entry.center().y()),
              Theme::of(list.palette()).accent);
    list.hidePopup();
}

TEST_F(OwnLab, ComesFirstOnTheStartPageAndTheBundledOnesAreDescribed)
{
    runJunctionLabTo("08:00");
    openWindow();
    const auto rows = rowsOf("scenarios");
    EXPECT_THAT(rows.front(), testing::StartsWith("Our lab"));
    EXPECT_THAT(std::vector(rows.begin() + 1, rows.end()), testing::Each(testing::EndsWith(".")));
}

TEST_F(OwnLab, AStationNamesTheTrainThatApproachesIt)
{
    runJunctionLabTo("08:09");
    diagram().showStation(names().station("JN"));
    const auto label = diagram().pointOf(names().vehicle("RB 1"));
    ASSERT_TRUE(label);
    EXPECT_LT(label->x(), diagram().pointOf(names().element("JN A"))->x());
    EXPECT_FALSE(diagram().pointOf(names().vehicle("RB 2"))); // It is going away.
}

TEST_F(OwnLab, ATrainsLabelOpensItsOwnMenuEvenOverASignal)
{
    runJunctionLabTo("08:04");
    const VehicleId train = names().vehicle("RB 1");
    const QPointF signal = diagram().pointOf(names().element("MB P2")).value();
    for (int step = 0; step < 100 && QLineF(signal, diagram().pointOf(train).value()).length() > 12; ++step) {
        runTo("+0.02");
    }
    click(diagram(), signal, Qt::RightButton);
    const auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
    ASSERT_NE(menu, nullptr);
    EXPECT_THAT(menu->actions().front()->text().toStdString(), testing::StartsWith("RB 1/1"));
    EXPECT_THAT(menu->actions().back()->text().toStdString(), testing::StartsWith("Signal MB P2"));
}

TEST_F(OwnLab, ARouteColoursOnlyItsOwnWayThroughACircuit)
{
    // RB 1 has its route into track 3. The ways into all four tracks lie in one circuit.
    runJunctionLabTo("08:13:30");
    EXPECT_THAT(looksBeyond("JN P3"), testing::ElementsAre(TrackLooks::OnRoute));
    for (const char* other : {"JN P1", "JN P2", "JN P4"}) {
        EXPECT_THAT(looksBeyond(other),
                    testing::AllOf(testing::Not(testing::IsEmpty()), testing::Each(testing::Le(TrackLooks::Vacant))))
            << other;
    }
}

TEST_F(OwnLab, AFailedSwitchHoldsInTheForecastOnlyTheTrainsThatNeedIt)
{
    runJunctionLabTo("08:00");
    place().execute(command::Fail{names().element("JN W5"), true});
    runTo("08:06");
    const Forecast& forecast = place().dispatcher().outlook().forecast;
    EXPECT_TRUE(forecast.runs[run("RF 1/1")].blockedBy);  // It leaves track 4.
    EXPECT_FALSE(forecast.runs[run("RE 1/2")].blockedBy); // It leaves track 1, and crosses over behind the switch.
    EXPECT_THAT(forecast.stairways[names().vehicle("RE 1")],
                Contains(testing::Field(&BlockingTime::circuit,
                                        place().infrastructure().circuitAhead({names().element("JN W5")}))));
    EXPECT_THAT(textOf("effect"), HasSubstr("Runs that cannot get through"));
    runTo("08:34");
    EXPECT_EQ(place().delayOf(names().vehicle("RF 1")), 29min); // It was to leave at 08:05.
    EXPECT_TRUE(place().results()[run("RE 1/2")].calls.back().arrival);
}

TEST_F(OwnLab, PanelsSpeakOfNamesAndUnits)
{
    runJunctionLabTo("08:11:50");
    EXPECT_THAT(rowsOf("trainTable"),
                Contains(testing::ContainsRegex(R"(RB 2/1\|.[0-9]+ s\|.*Waldau G1, end of the track)")));
    EXPECT_THAT(textOf("weights"), HasSubstr("times its train's importance"));
    EXPECT_EQ(delayText(3s), "+3 s");
    EXPECT_EQ(delayText(7min + 5s), "+7:05 min");
    EXPECT_EQ(delayText(-62min), "−1:02:00 h");
}

} // namespace
} // namespace raillab
