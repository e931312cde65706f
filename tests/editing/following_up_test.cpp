#include "editing/example_lab.h"
#include "raillab/formats/layout_file.h"
#include "support/sketch.h"

namespace raillab {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class FollowingUp : public ExampleLab {
protected:
    FollowingUp()
    {
        write("timetable.csv",
              "Our timetable\r\nGleis;Zug;Bahnhof;Ankunft;Abfahrt\r\n# The first\r\n1 - BH(1);RB 1;AD;;08:00\r\n"
              "\"AD(1)-2; (W1)\";RB 1;Bergheim;08:06;\r\n");
        write("infrastructure.xml",
              replaced(readFile(home / "infrastructure.xml"), "Name=\"Bergheim\">",
                       "Name=\"Bergheim\"><Station_path Name=\"In\" Route=\"AD(1) - 2; (W1)\"/>"));
        write("delays/late-freight.csv", "train,entry,Primary delay AD [min],Bergheim\n");
        write("closed.csv", "kind,station,part,begin\nblock,AD,Gleis 1,08:30\nblock,AD,BH(1),08:30\nblock,BH,line to "
                            "AD,08:30\nfail,BH,A,08:30\n");
        write("failed.toml",
              readFile(home / "scenario.toml") +
                  "[[exercise.disturbance]]\nat = 08:02:00\nkind = 'fail'\nstation = 'BH' # Ö\npart = 'A'\n");
        write(
            "addresses.csv",
            "kind,name,address\nsignal,AD N1,1\nsignal,AD N2,2\ndetector,AD #105,3\ndetector,AD G1,4\nvehicle,RB,5\n");
    }

    void renameStation(std::size_t index, const std::string& code, const std::string& name)
    {
        changeTrack([&](LayoutEditor& editor) {
            editor.stations()[StationId(index)].code = code;
            editor.stations()[StationId(index)].name = name;
        });
    }
};

TEST_F(FollowingUp, AStationsNewCodeReachesEveryFileAndNothingElseChanges)
{
    append("scenario.toml",
           "passengers = \"passengers.csv\"\nlines = \"lines.toml\"\nconnections = \"connections.csv\"\n");
    write("passengers.csv", "origin,destination,time,count\nAD,BH,07:50,3\n");
    write("connections.csv", "feeder,station,train,transfer\nRB 1,AD,RF 1,2\n");
    write("lines.toml", "[[line]]\nname = \"RB\"\nstations = [\"Bergheim\", \"AD\"] # Ö\nstops = [\"AD\"]\n");
    const std::string plan = textOf("route-setting.xml");
    renameStation(0, "AO", "Altdorf");
    EXPECT_EQ(textOf("timetable.csv"),
              "Our timetable\r\nGleis;Zug;Bahnhof;Ankunft;Abfahrt\r\n# The first\r\n1 - BH(1);RB 1;AO;;08:00\r\n"
              "\"AO(1) - 2; (W1)\";RB 1;Bergheim;08:06;\r\n");
    EXPECT_EQ(textOf("route-setting.xml"), replaced(plan, "\"AD\"", "\"AO\""));
    EXPECT_EQ(textOf("delays/late-freight.csv"), "train,entry,Primary delay AO [min],Bergheim\n");
    EXPECT_EQ(
        textOf("closed.csv"),
        "kind,station,part,begin\nblock,AO,Gleis 1,08:30\nblock,AO,BH(1),08:30\nblock,BH,AO,08:30\nfail,BH,A,08:30\n");
    EXPECT_EQ(
        textOf("addresses.csv"),
        "kind,name,address\nsignal,AO N1,1\nsignal,AO N2,2\ndetector,\"AO #105\",3\ndetector,AO G1,4\nvehicle,RB,5\n");
    EXPECT_THAT(textOf("passengers.csv"), HasSubstr("AO,BH"));
    EXPECT_THAT(textOf("connections.csv"), HasSubstr("RB 1,AO,"));
    EXPECT_EQ(textOf("lines.toml"),
              "[[line]]\nname = \"RB\"\nstations = [\"Bergheim\", \"AO\"] # Ö\nstops = [\"AO\"]\n");
    EXPECT_EQ(toString(draft().infrastructure()[StationId(1)].paths.at("In")), "AO(1) - 2; (W1)");
}

TEST_F(FollowingUp, AStationThatIsWrittenByItsNameGetsItsNewName)
{
    renameStation(1, "BH", "Berg; Tal");
    EXPECT_THAT(textOf("timetable.csv"), HasSubstr(";RB 1;\"Berg; Tal\";08:06"));
    EXPECT_THAT(textOf("delays/late-freight.csv"), HasSubstr(",\"Berg; Tal\""));
}

TEST_F(FollowingUp, TracksLinesSwitchesAndSignalsMaySwapTheirNames)
{
    rename({{102, "2"},
            {112, "1"},
            {104, "N2"},
            {114, "N1"},
            {207, "W2"},
            {240, "W1"},
            {128, "5"},
            {200, "5"},
            {204, "E&1"}});
    EXPECT_THAT(textOf("timetable.csv"), AllOf(HasSubstr("2 - BH(5);RB 1;AD"), HasSubstr("AD(5) - 2; (W2)")));
    EXPECT_THAT(textOf("closed.csv"), AllOf(HasSubstr("AD,track 2,"), HasSubstr("AD,BH(5),"),
                                            HasSubstr("BH,line to AD,"), HasSubstr("BH,E&1,")));
    EXPECT_THAT(textOf("addresses.csv"),
                HasSubstr("signal,AD N2,1\nsignal,AD N1,2\ndetector,AD #105,3\ndetector,AD G2,4\n"));
    EXPECT_THAT(textOf("failed.toml"), HasSubstr("station = 'BH' # Ö\npart = \"E&1\"\n"));
    EXPECT_THAT(textOf("route-setting.xml"), HasSubstr("Name=\"E&amp;1\""));
    EXPECT_THAT(loose(), IsEmpty());
}

TEST_F(FollowingUp, WhatIsGoneIsReportedAndNeverStandsForWhatTakesItsName)
{
    const std::string addresses = textOf("addresses.csv");
    remove(104);
    EXPECT_EQ(textOf("addresses.csv"), addresses);
    EXPECT_THAT(loose(), ElementsAre("addresses.csv:2: the track has no device signal AD N1"));
    rename({{114, "N1"}});
    EXPECT_THAT(textOf("addresses.csv"), HasSubstr("signal,AD N1_deleted,1\nsignal,AD N1,2\n"));
    EXPECT_THAT(loose(), ElementsAre("addresses.csv:2: the track has no device signal AD N1_deleted"));
}

TEST_F(FollowingUp, WhatIsDrawnAnewAtItsPlaceIsTheSameAgain)
{
    const std::string timetable = textOf("timetable.csv");
    remove(102);
    EXPECT_THAT(loose(), Contains("timetable.csv:4: AD has no track 1"));
    changeTrack([](LayoutEditor& editor) { editor.add(SectionId(0), {.kind = ReferencePoint{"1"}, .offset = 210_m}); });
    EXPECT_EQ(textOf("timetable.csv"), timetable);
}

TEST_F(FollowingUp, ATrackThatGoesToAnotherStationTakesItsCallsAlong)
{
    changeTrack([](LayoutEditor& editor) {
        const StationId north = editor.stations().add({"AN", "Altdorf Nord"});
        for (const std::uint32_t address : {100U, 101U, 102U, 103U, 104U, 105U, 106U}) {
            editor[withAddress(editor, address)].station = north;
        }
    });
    EXPECT_THAT(textOf("timetable.csv"), HasSubstr(";RB 1;AN;"));
    EXPECT_THAT(textOf("addresses.csv"), HasSubstr("signal,AN N1,1\nsignal,AD N2,2\n"));
}

TEST_F(FollowingUp, NumberedCircuitsKeepTheirNamesWhenTrackIsAdded)
{
    // A: C1 | C2 | C3, and then a counter in the first of them.
    write("infrastructure.xml", xmlOf("A: 0 bumper, 1000 counter, 2000 counter, 3000 bumper"));
    changeTrack([](LayoutEditor& editor) { editor.add(SectionId(0), {.kind = AxleCounter{}, .offset = 500_m}); });
    std::vector<std::string> names;
    std::ranges::transform(draft().infrastructure().circuits(), std::back_inserter(names), &Circuit::name);
    EXPECT_THAT(names, testing::AnyOf(ElementsAre("C1", "C4", "C2", "C3"), ElementsAre("C4", "C1", "C2", "C3")));
    EXPECT_EQ(std::ranges::count_if(draft().infrastructure().elements(), &Element::is<CircuitLabel>), 1);
}

TEST_F(FollowingUp, CircuitsHaveTheSameNamesInTheFileThoughItGroupsTheSections)
{
    // B's section comes first, so its circuit across the border is B's. In the file, A's section does.
    Diagnostics diagnostics;
    Layout layout =
        readLayout({"", xmlOf("B: 1000 border X, 2000 counter, 3000 bumper\nA: 0 bumper, 500 counter, 1000 border X")},
                   diagnostics);
    std::swap(layout.stations[StationId(0)], layout.stations[StationId(1)]);
    std::ranges::for_each(layout.elements, [](Element& each) { each.station = StationId(1 - each.station.index()); });
    LabDraft lab = LabDraft::blank("New");
    lab.changeTrack(layout);
    const auto namesOf = [](const Infrastructure& infrastructure) {
        std::map<std::uint32_t, std::string> names;
        for (const ElementId id : infrastructure.elements().ids()) {
            if (!infrastructure[id].is<CircuitLabel>()) {
                names[infrastructure[id].address] =
                    infrastructure.label(infrastructure.circuitAhead({id, Direction::Up}));
            }
        }
        return names;
    };
    EXPECT_EQ(namesOf(opened(*lab.writeCopy(folder / "copy")).infrastructure()), namesOf(lab.infrastructure()));
}

TEST_F(FollowingUp, TheChosenHardwaresMapAndScenariosInOtherFoldersFollow)
{
    create_directories(home / "other");
    write("other/scenario.toml", "infrastructure = \"../infrastructure.xml\"\ntrains = []\ntimetable = \"runs.csv\"\n");
    write("other/runs.csv", "train,station,arrival,departure,track\nRB,AD,,08:00,1\n");
    folder.write("map.csv", "kind,name,address\nswitch,AD W1,1\n");
    LabDraft lab = opened(home, {.hardware = folder.write("hardware.toml", "addresses = \"map.csv\"\n")});
    Layout layout = lab.infrastructure().layout();
    layout.stations[StationId(0)].code = "AO";
    lab.changeTrack(layout);
    ASSERT_TRUE(lab.save());
    EXPECT_THAT(readFile(folder / "map.csv"), HasSubstr("AO W1"));
    EXPECT_THAT(readFile(home / "other/runs.csv"), HasSubstr("RB,AO,"));
}

TEST_F(FollowingUp, AWorkbookIsLeftAsItIsAndReported)
{
    std::string rows;
    for (const char* row : {"train,entry,AD,BH", "RB 1,0,2,0"}) {
        rows += "<table:table-row><table:table-cell><text:p>" +
                replaced(row, ",", "</text:p></table:table-cell><table:table-cell><text:p>") +
                "</text:p></table:table-cell></table:table-row>";
    }
    const std::string content = "<office:document-content><office:body><office:spreadsheet><table:table>" + rows +
                                "</table:table></office:spreadsheet></office:body></office:document-content>";
    const char* const zip =
        "import sys, zipfile\nwith zipfile.ZipFile(sys.argv[1], 'w') as z: z.writestr('content.xml', sys.argv[2])";
    ASSERT_EQ(execute(RAILLAB_PYTHON, {"-c", zip, home / "delays/late.ods", content}).status, 0);
    changeTrack([](LayoutEditor& editor) {
        std::swap(editor.stations()[StationId(0)].code, editor.stations()[StationId(1)].code);
    });
    EXPECT_EQ(textOf("delays/late.ods"), readFile(home / "delays/late.ods"));
    EXPECT_THAT(loose(), ElementsAre(testing::StartsWith("delays/late.ods:0: names have changed")));
}

TEST_F(FollowingUp, ASignThatIsNamedAfterItsSwitchIsRenamedWithIt)
{
    rename({{121, "SpeedLimit_W1"}});
    rename({{120, "W9"}});
    const Infrastructure& track = draft().infrastructure();
    EXPECT_EQ(track[track.findAddress<SpeedSign>(121).value()].name, "SpeedLimit_W9");
}

} // namespace
} // namespace raillab
