#include "raillab/control/train/train_control.h"
#include "support/field_bench.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// One train under its train control, 100 m long, with signals worked by hand. Its odometer is 0 at signal A.
struct Footplate : FieldBench {
    explicit Footplate(std::string_view sketch, double speedError = 0, DrivingRules rules = {.speedTolerance = 0})
        : FieldBench(networkOf(sketch, {plainVehicle("RB")}, rules)), trains(*network, itineraries(), scheduler, field)
    {
        railway.place(VehicleId(), before("S A"), speedError);
        QObject::connect(&field.detection(), &TrainDetection::axlePassed, [this](Heading counter) {
            if (const auto* due = train().routeList().awaiting(counter)) {
                train().axlePassed(*due);
            }
        });
        QObject::connect(&field.aspects(), &SignalControl::changed, &trains, &TrainControl::signalChanged);
        QObject::connect(&trains, &TrainControl::levelChanged,
                         [this](VehicleId /*only*/, LevelChange change) { changes.push_back(change); });
        QObject::connect(&trains, &TrainControl::stoppedInEmergency,
                         [this](VehicleId /*only*/, const Phrase& cause) { emergencies.push_back(toString(cause)); });
        train().release(false);
    }

    [[nodiscard]] Itineraries itineraries() const
    {
        Itineraries all;
        all.add({.placement = before("S A"), .start = {{element("S A")}, element("S A")}});
        return all;
    }

    Train& train() { return trains[VehicleId()]; }
    [[nodiscard]] double truePlace() const { return railway.train(VehicleId()).head().metres(); }
    void show(std::string_view signal, bool proceed = true) { field.aspects().showAspect(element(signal), {proceed}); }

    void runTo(Length place)
    {
        while (train().position() < place && scheduler.nextTime()) {
            wait(10ms);
        }
    }

    [[nodiscard]] double kmhAt(Length place) const
    {
        return std::prev(std::ranges::upper_bound(changes, place, {}, &LevelChange::position))->speed.kmh();
    }

    /// The speeds at which it turned from gaining to losing speed, or back.
    [[nodiscard]] std::vector<long> turningSpeeds() const
    {
        std::vector<long> speeds;
        for (std::size_t i = 1; i + 1 < changes.size(); ++i) {
            if ((changes[i - 1].speed < changes[i].speed) != (changes[i].speed < changes[i + 1].speed)) {
                speeds.push_back(std::lround(changes[i].speed.kmh()));
            }
        }
        return speeds;
    }

    TrainControl trains;
    std::vector<LevelChange> changes;
    std::vector<std::string> emergencies;
};

TEST(RouteList, Table6ListsTheElementsUpToTheNextSignalAtStop)
{
    // The sketch's own counters behind the signals are left out of the comparison.
    FieldBench bench(networkOf(R"(
        S: -300 bumper, 0 signal> F, 1 counter G51/31B301, 201 counter W4/G51, 222 toe W4
        S: 222 diverging W4, 300 bumper
        S: 222 straight W4, 258 counter G41/W4, 328 counter G31/G41, 328 intermediate< N1, 683 signal> P1, 800 bumper)",
                               {plainVehicle("RB")}));
    const Infrastructure& infrastructure = bench.network->infrastructure;
    RouteList list(infrastructure, bench.network->fleet[VehicleId()], bench.before("S F", 46_m));
    EXPECT_THAT(list.extend(bench.field), IsEmpty());
    bench.field.aspects().showAspect(bench.element("S F"), {true});
    bench.wait(1s);
    list.extend(bench.field);

    std::vector<std::string> rows;
    Length last = -46_m;
    for (const auto& [heading, place] : list.path()) {
        if (const std::string& name = infrastructure[heading.element].name; !name.empty()) {
            rows.push_back(fmt::format("{} {:.0f}", name, (place - std::exchange(last, place)).metres()));
        }
    }
    EXPECT_THAT(
        rows, ElementsAre("F 46", "G51/31B301 1", "W4/G51 200", "W4 21", "G41/W4 36", "G31/G41 70", "N1 0", "P1 355"));
}

/// Signal S stands at 3010, with 100 km/h before it and `after` beyond. From 100 km/h a stop takes 771.6 m, so braking
/// for S begins at 2228.4. The signal clears when the train is at `place`.
std::unique_ptr<Footplate> figure35(int after, Length place)
{
    auto cab = std::make_unique<Footplate>(fmt::format(
        "S: -600 bumper, -500 sign> 100, 0 signal> A, 3010 signal> S, 3010 sign> {}, 9010 signal> Z, 9100 bumper",
        after));
    cab->show("S A");
    cab->wait(1s);
    cab->runTo(place);
    cab->show("S S");
    cab->wait(1h);
    EXPECT_NEAR(cab->truePlace(), 9000, 0.5);
    EXPECT_THAT(cab->violations, IsEmpty());
    EXPECT_THAT(cab->emergencies, IsEmpty());
    return cab;
}

TEST(Figure35, Diagram1BeforeBrakingTheTrainRunsOnAndGainsOnceItsRearIsPast)
{
    const auto cab = figure35(140, 2000_m);
    EXPECT_THAT(cab->turningSpeeds(), ElementsAre(140));
    EXPECT_NEAR(cab->kmhAt(3110_m), 100, 1e-6);
    EXPECT_NEAR(cab->kmhAt(3125_m), 102, 1e-6);
}

TEST(Figure35, Diagram2AfterBrakingItRegainsTheOldSpeedFirst)
{
    // 500 m before the stop it is down to the root of 500 m²/s², 80.5 km/h, and 136 m later back at 100.
    const auto cab = figure35(140, 2500_m);
    EXPECT_THAT(cab->turningSpeeds(), ElementsAre(100, 80, 140));
    EXPECT_NEAR(cab->kmhAt(2640_m), 100, 1e-6);
    EXPECT_NEAR(cab->kmhAt(3110_m), 100, 1e-6);
}

TEST(Figure35, Diagram3TwoAccelerationsBecomeOne)
{
    // 100 m before the stop it runs at 10 m/s. Then v² = 100 + 2 s: at 3110 that is 82 km/h, and at 3500 it is 129.8.
    const auto cab = figure35(140, 2900_m);
    EXPECT_THAT(cab->turningSpeeds(), ElementsAre(100, 36, 140));
    EXPECT_NEAR(cab->kmhAt(3110_m), 82, 1e-6);
    EXPECT_NEAR(cab->kmhAt(3500_m), 130, 1e-6);
}

TEST(Figure35, Diagram4ItRegainsItsSpeedAndBrakesForALowerOne)
{
    // From 100 to 80 km/h takes 277.8 m, and so begins at 2732.
    const auto cab = figure35(80, 2400_m);
    EXPECT_THAT(cab->turningSpeeds(), ElementsAre(100, 88, 100));
    EXPECT_NEAR(cab->kmhAt(2730_m), 100, 1e-6);
    EXPECT_NEAR(cab->kmhAt(3010_m), 80, 1e-6);
}

TEST(Figure35, Diagram5OverlappingCurvesTurnEarlier)
{
    // From v² = 300 at 2700 it gains 2 per metre, and must lose 1 per metre to have 277.8, or 60 km/h, at 3010.
    // The two meet after 95.9 m, at v² = 491.9, or 79.8 km/h.
    const auto cab = figure35(60, 2700_m);
    EXPECT_THAT(cab->turningSpeeds(), ElementsAre(100, 62, 78));
    EXPECT_NEAR(cab->kmhAt(3010_m), 60, 1e-6);
}

constexpr std::string_view plainLine = "S: -600 bumper, -500 sign> 100, 0 signal> A, 1000 counter, 2000 counter, "
                                       "2500 signal< G, 2900 locator, 3010 signal> S, 9010 signal> Z, 9100 bumper";

TEST(Train, StopsAtASignalThatIsRestoredInTime)
{
    Footplate cab(plainLine);
    cab.show("S S");
    cab.show("S A");
    cab.wait(1s);
    cab.runTo(2000_m);
    cab.show("S S", false);
    cab.wait(1h);
    EXPECT_NEAR(cab.truePlace(), 3000, 0.5);
    EXPECT_THAT(cab.emergencies, IsEmpty());
}

TEST(Train, StopsAtOnceIfASignalIsRestoredWithinItsBrakingDistance)
{
    Footplate cab(plainLine);
    cab.show("S S");
    cab.show("S A");
    cab.wait(1s);
    cab.runTo(2900_m);
    cab.show("S S", false);
    cab.wait(1h);
    EXPECT_THAT(cab.emergencies, ElementsAre("the route was taken back within the braking distance"));
    EXPECT_THAT(cab.violations, IsEmpty());
}

TEST(Train, ResynchronisesAtAxleCountersWhetherItIsFastOrSlow)
{
    for (const double error : {0.03, -0.03}) {
        Footplate cab(plainLine, error);
        cab.show("S A");
        cab.wait(1h);
        // Only the error of the 100 m since the last counter is left, not that of all 3020 m.
        EXPECT_NEAR(cab.truePlace(), 3000 + 100 * error, 0.5);
    }
}

TEST(Train, TurnsWithItsRearAsItsHead)
{
    // Figure 42: it stands d1 = 10 m before S, which is d2 = 510 m from G. So G is 510 - 10 - 100 m ahead of its rear.
    Footplate cab(plainLine);
    cab.show("S A");
    cab.wait(10min);
    cab.train().release(true);
    cab.wait(10min);
    EXPECT_NEAR(cab.truePlace(), 3000, 0.5);
    cab.show("S G");
    cab.wait(1ms);
    const auto signal = locate(cab.train().routeList().path(), cab.element("S G"));
    EXPECT_NEAR((signal.value() - cab.train().position()).metres(), 400, 0.5);
    cab.wait(1h);
    EXPECT_NEAR(cab.truePlace(), 3000 + 2900 + 580, 1); // To 20 m before the bumper.
    EXPECT_THAT(cab.violations, IsEmpty());
}

TEST(Train, Figure36KeepsToARecommendedSpeedUntilItIsLifted)
{
    Footplate cab(plainLine);
    cab.show("S S");
    cab.show("S A");
    cab.wait(1s);
    cab.runTo(1000_m);
    cab.train().recommend(cruisingAt(60_kmh));
    cab.runTo(4000_m);
    cab.train().recommend({});
    cab.wait(1h);
    EXPECT_THAT(cab.turningSpeeds(), ElementsAre(100, 60, 100));
}

} // namespace
} // namespace raillab
