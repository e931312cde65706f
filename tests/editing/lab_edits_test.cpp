#include "editing/example_lab.h"
#include "raillab/editing/exercise_subjects.h"
#include "raillab/editing/vehicle_edits.h"

namespace raillab {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;

using VehicleEdits = ExampleLab;
using ExerciseEdits = ExampleLab;

TEST_F(VehicleEdits, AFieldChangesAndAllElseStays)
{
    const std::string before = textOf("trains.xml");
    ASSERT_TRUE(changeVehicle(draft(), 1, {{"Length_m", "200"}, {"Power_kW", ""}, {"Braking_mps2", "0.4"}}));
    EXPECT_EQ(textOf("trains.xml"),
              replaced(replaced(before, "\"240\"", "\"200\""), "Power_kW=\"1500\"", "Braking_mps2=\"0.4\""));
}

TEST_F(VehicleEdits, FieldsMayBeChildElements)
{
    const std::string train =
        "<train><address>1</address><Train_number>RB</Train_number><Train_class>RB</Train_class><!-- </train> -->"
        "<Maximum_velocity_kmh>90</Maximum_velocity_kmh><Number_of_axes>4</Number_of_axes><Length_m> 50 "
        "</Length_m></train>";
    write("trains.xml", "<Trains>" + train + "</Trains>");
    ASSERT_TRUE(copyVehicle(draft(), 0));
    ASSERT_TRUE(changeVehicle(draft(), 1, {{"Length_m", "60"}}));
    removeVehicle(draft(), 0);
    EXPECT_EQ(textOf("trains.xml"),
              "<Trains>" + replaced(replaced(replaced(train, " 50 ", "60"), ">1<", ">2<"), "r>RB<", "r>RB 1<") +
                  "</Trains>");
}

TEST_F(VehicleEdits, WhatTheFileCannotHoldIsRefused)
{
    for (const VehicleFields& wrong : std::vector<VehicleFields>{{{"Train_number", "rf"}},
                                                                 {{"Train_number", ""}},
                                                                 {{"Address", "012"}},
                                                                 {{"Length_m", "long"}},
                                                                 {{"Number_of_axes", "1"}}}) {
        EXPECT_FALSE(changeVehicle(draft(), 0, wrong)) << wrong.begin()->first;
    }
    EXPECT_FALSE(draft().canUndo());
}

TEST_F(VehicleEdits, OneOfEachClassCanBeAddedAndTheRunsKeepTheirVehicles)
{
    for (const ClassDefaults& each : trainClasses()) {
        ASSERT_TRUE(addVehicle(draft(), each.trainClass));
    }
    // "RB 1/2" would now go to the new "RB 1".
    EXPECT_EQ(vehiclesOf(draft()).at(5).at("Train_number"), "RB 1");
    EXPECT_THAT(textOf("timetable.csv"),
                AllOf(HasSubstr("track,vehicle\nRB 1/2,Altdorf,,08:00,1,RB\n"), HasSubstr("08:05:30,2,RF\n")));
    EXPECT_THAT(faultsOfRun(), IsEmpty());
}

TEST_F(VehicleEdits, ANewNameReachesTimetableSettingsAndAddressMap)
{
    append("scenario.toml", "[virtual_lab.speed_errors_percent]\nRB = 2 # Measured.\n");
    write("addresses.csv", "kind,name,address\nvehicle,RB,5\n");
    ASSERT_TRUE(changeVehicle(draft(), 0, {{"Train_number", "Talent 2"}}));
    EXPECT_THAT(textOf("scenario.toml"), EndsWith("\n\"Talent 2\" = 2 # Measured.\n"));
    EXPECT_THAT(textOf("addresses.csv"), HasSubstr("vehicle,Talent 2,5"));
    EXPECT_THAT(faultsOfRun(), IsEmpty());
}

TEST_F(VehicleEdits, TheRunsOfADeletedOneAreReportedAndGoToNoOther)
{
    ASSERT_TRUE(copyVehicle(draft(), 1));
    removeVehicle(draft(), 1);
    EXPECT_THAT(loose(), ElementsAre("timetable.csv:4: there is no vehicle for RF_deleted"));
}

TEST_F(VehicleEdits, TheLastCanBeDeletedAndAnotherAdded)
{
    removeVehicle(draft(), 0);
    removeVehicle(draft(), 0);
    EXPECT_THAT(textOf("scenario.toml"), HasSubstr("trains = []"));
    ASSERT_TRUE(addVehicle(draft(), TrainClass::Local));
    EXPECT_EQ(textOf("scenario.toml"), readFile(home / "scenario.toml"));
    EXPECT_EQ(vehiclesOf(draft()).size(), 1);
}

TEST_F(VehicleEdits, TheElvasVehiclesHaveTracksThatAreOffered)
{
    const LabDraft elva = opened("elva/concept-1");
    for (const VehicleFields& vehicle : vehiclesOf(elva)) {
        EXPECT_THAT(yardTracksOf(elva.infrastructure()),
                    Contains(testing::Field(&YardTrack::signal, vehicle.at("Initial_signal"))));
    }
}

TEST_F(ExerciseEdits, BriefingAndPausesAreWrittenWhateverFormTheFileHas)
{
    const std::string start = readFile(home / "scenario.toml");
    const std::string briefing = "Say \"\"\" or \\ für 'uns'.\n\n\t" + std::string(100, '.');
    for (const char* end : {"", "[draw]\nscale = 2", "[exercise] # Empty\n[draw]\n", "exercise.pauses = []\n",
                            "exercise = {pauses = []}\n",
                            "[[exercise.disturbance]]\nat = 08:00:00\nkind = 'fail'\nstation = 'AD'\npart = 'W1'\n"}) {
        write("scenario.toml", start + end);
        LabDraft lab = opened(home);
        ASSERT_TRUE(changeBriefing(lab, briefing)) << end;
        ASSERT_TRUE(changePauses(lab, "24:10; 8:20")) << end;
        Diagnostics diagnostics;
        const Exercise exercise = lab.load(diagnostics).value().scenario.exercise;
        EXPECT_THAT(messages(diagnostics), IsEmpty()) << end;
        EXPECT_EQ(exercise.briefing, briefing);
        EXPECT_THAT(exercise.pauses, ElementsAre(at("08:20"), at("24:10")));
    }
}

TEST_F(ExerciseEdits, APickedPartIsDisruptedAndARunTakesThat)
{
    const ExerciseSubjects subjects(draft());
    const Infrastructure& track = subjects.network().infrastructure;
    ASSERT_TRUE(addEvent(draft(), subjects.eventAt(track.findAddress<Signal>(204).value()).value()));
    ExerciseEvent line = subjects.eventAt(track.findCircuit(StationId(0), "Line west").value()).value();
    ASSERT_TRUE(addEvent(draft(), line));
    line.kind = ExerciseEvent::Kind::Restrict;
    line.begin = "8:15";
    ASSERT_TRUE(changeEvent(draft(), 1, line));
    ASSERT_TRUE(addEvent(draft(), subjects.eventOfTrain(ExerciseEvent::Kind::Breakdown).value()));
    ASSERT_TRUE(addEvent(draft(), subjects.eventOfTrain(ExerciseEvent::Kind::Delay).value()));
    // The first train leaves at 08:00. A disruption begins 5 min later, and lasts 20 min.
    EXPECT_EQ(textOf("disruptions.csv"), "kind,station,part,train,begin,end,expected_end,speed_kmh\n"
                                         "fail,BH,A,,08:05:00,08:25:00,08:25:00,\n"
                                         "restrict,AD,BH(1),,8:15,08:35:00,08:35:00,30\n"
                                         "breakdown,,,RB 1/2,08:02:00,08:22:00,08:22:00,\n");
    EXPECT_THAT(faultsOfRun(), IsEmpty());
    line = eventsOf(draft()).at(1);
    line.end = "8:00";
    EXPECT_FALSE(changeEvent(draft(), 1, line));
    ASSERT_TRUE(removeEvent(draft(), 3));
    EXPECT_EQ(textOf("scenario.toml"), readFile(home / "scenario.toml") + "disruptions = \"disruptions.csv\"\n");
}

TEST_F(ExerciseEdits, ADisturbanceOfTheScenarioIsChangedInPlace)
{
    append(
        "scenario.toml",
        "[[exercise.disturbance]]\nat = 08:02:00 # Early\nkind = \"block\"\nstation = \"AD\"\npart = \"G1\"\n[draw]\n");
    ExerciseEvent event = eventsOf(draft()).at(0);
    event.kind = ExerciseEvent::Kind::Restrict;
    event.begin = "8:03";
    ASSERT_TRUE(changeEvent(draft(), 0, event));
    EXPECT_THAT(
        textOf("scenario.toml"),
        EndsWith(
            "at = 08:03:00 # Early\nkind = \"restrict\"\nstation = \"AD\"\npart = \"G1\"\nspeed_kmh = 30\n[draw]\n"));
    EXPECT_THAT(faultsOfRun(), IsEmpty());
}

} // namespace
} // namespace raillab
