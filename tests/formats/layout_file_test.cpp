#include "raillab/formats/layout_file.h"

#include "raillab/formats/route_setting_file.h"
#include "support/lab_bench.h"

namespace raillab {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::string stationWith(std::string_view sections)
{
    return "<Operating_station><Name>OS 1</Name><Sections>\n" + std::string(sections) +
           "</Sections></Operating_station>";
}

std::vector<std::string> faultsOf(std::string_view sections)
{
    Diagnostics diagnostics;
    checkOperable(Infrastructure(readLayout({"a.xml", stationWith(sections)}, diagnostics)), diagnostics);
    return messages(diagnostics);
}

TEST(Kilometrage, HasADecimalCommaAndAnOverlength)
{
    EXPECT_EQ(parseKilometrage("-2,544+0"), -2544_m);
    EXPECT_EQ(parseKilometrage("12.3+150"), 12450_m);
    EXPECT_FALSE(parseKilometrage("km 3"));
}

TEST(LayoutFile, ReadsTheFormOfAppendixA)
{
    Diagnostics diagnostics;
    const Network network(readLayout({"a.xml", stationWith(R"(
        <Section><Line_number>0</Line_number><Node>
          <End_of_track><ID>70</ID><Kilometrage>-1,200+0</Kilometrage></End_of_track>
          <Main_signal_ascending_kilometrage><ID>5</ID><Kilometrage>-0,300+0</Kilometrage><Name>A</Name>
          </Main_signal_ascending_kilometrage>
          <Switch_beginning><ID>900</ID><Kilometrage>-0,050+0</Kilometrage><Name>W7</Name>
            <Straight_path Type="Switch_straight_path" ID="3">W7</Straight_path>
            <Diverging_path Type="Switch_diverging_path_left" ID="44">W7</Diverging_path></Switch_beginning>
        </Node></Section>
        <Section><Node>
          <Switch_straight_path><ID>3</ID><Kilometrage>-0,050+0</Kilometrage><Partner ID="900">W7</Partner>
          </Switch_straight_path>
          <Bumper><ID>8</ID><Kilometrage>0,100+0</Kilometrage></Bumper>
        </Node></Section>
        <Section><Node>
          <Switch_diverging_path_left><ID>44</ID><Kilometrage>-0,050+0</Kilometrage><Partner ID="900">W7</Partner>
          </Switch_diverging_path_left>
          <Permitted_speed_ascending_kilometrage><ID>45</ID><Kilometrage>-0,049+0</Kilometrage>
            <Speed Unit="km/h">50</Speed><Valid_from>Signal</Valid_from>
            <Train_protection_system>All</Train_protection_system></Permitted_speed_ascending_kilometrage>
          <Reference_point><ID>46</ID><Kilometrage>0,200+0</Kilometrage><Name>17</Name></Reference_point>
          <Stopping_position_passenger_train_left_ascending_kilometrage><ID>47</ID><Kilometrage>0,400+0</Kilometrage>
            <Name>3</Name><Length Unit="m">300</Length></Stopping_position_passenger_train_left_ascending_kilometrage>
          <Bumper><ID>48</ID><Kilometrage>0,450+0</Kilometrage></Bumper>
        </Node></Section>)")},
                                     diagnostics),
                          {});
    EXPECT_THAT(messages(diagnostics), IsEmpty());
    const auto& routes = network.routes.from(Names(network).element("OS 1 A"));
    ASSERT_EQ(routes.size(), 2U);
    EXPECT_EQ(routes[0]->length(), 400_m);
    EXPECT_EQ(routes[1]->length(), 750_m);
    EXPECT_EQ(routes[1]->speedAspect, 50_kmh);
    EXPECT_THAT(network.infrastructure.tracksOf(StationId()), ElementsAre("3"));
}

TEST(LayoutFile, FollowsAJumpAndAReversalOfTheKilometrage)
{
    Diagnostics diagnostics;
    const Network network(readLayout({"a.xml", stationWith(R"(<Section><Node>
        <Bumper ID="1" Kilometrage="0"/>
        <Main_signal_ascending_kilometrage ID="2" Kilometrage="0,5" Name="A"/>
        <Kilometrage_change Kilometrage="1" New_kilometrage="7"/>
        <Kilometrage_change Kilometrage="8" New_kilometrage="30"/>
        <Gradient ID="3" Kilometrage="29,9" Ascending="0" Descending="12"/>
        <Main_signal_descending_kilometrage ID="4" Kilometrage="29,7" Name="B"/>
        <Bumper ID="5" Kilometrage="29"/></Node></Section>)")},
                                     diagnostics),
                          {});
    EXPECT_THAT(messages(diagnostics), IsEmpty());
    const Names names(network);
    EXPECT_EQ(names.route("OS 1 A", "OS 1 B")->length(), 500_m + 1000_m + 300_m);
    EXPECT_EQ(conditionsAt(network.infrastructure, network.infrastructure.facing(names.element("OS 1 B")), {}).gradient,
              0.012);
}

TEST(LayoutFile, ReportsEveryFaultWithItsLine)
{
    EXPECT_THAT(faultsOf(R"(<Section><Node>
        <Bumper ID="1" Kilometrage="0"/>
        <Axle_counter ID="1" Kilometrage="0,2"/>
        <Axle_counter ID="3" Kilometrage="far"/>
        <Axle_counter ID="4" Kilometrage="0,1"/>
        <Water_crane ID="5" Kilometrage="0,3"/>
        <Switch_straight_path ID="6" Kilometrage="0,4"><Partner ID="99"/></Switch_straight_path>
        </Node></Section>)"),
                testing::UnorderedElementsAre(
                    "a.xml:4: error: ID 1 is already used in line 3",
                    "a.xml:5: error: Kilometrage is \"far\", but must be kilometres such as 12,345 or -2,544+0",
                    "a.xml:6: error: <Axle_counter> at km 0,1 is out of order; list a section's elements as they lie",
                    "a.xml:7: warning: <Water_crane> is not a known element, and is ignored here and further on",
                    "a.xml:8: error: <Partner> refers to ID 99, which no element has"));
}

TEST(LayoutFile, AMainSignalNeedsAnAxleCounter)
{
    EXPECT_THAT(faultsOf(R"(<Section><Node><Bumper ID="1" Kilometrage="0"/>
        <Main_signal_ascending_kilometrage ID="2" Kilometrage="0,5" Name="A"/>
        <Bumper ID="3" Kilometrage="1"/></Node></Section>)"),
                ElementsAre(testing::StartsWith("a.xml:3: error: main signal OS 1 A needs a delimiting axle counter")));
}

TEST(LayoutFile, BrokenXmlAndALaterVersionAreRefused)
{
    EXPECT_THAT(faultsOf("<Section>\n</Node>"),
                ElementsAre(testing::StartsWith("a.xml:3: error: this is not well-formed")));
    Diagnostics diagnostics;
    std::ignore = readLayout({"a.xml", R"(<Infrastructure Version="2"/>)"}, diagnostics);
    EXPECT_THAT(messages(diagnostics),
                ElementsAre("a.xml:1: error: the file has format version 2, and needs a later RailLab"));
}

TEST(RouteSettingFile, ReadsTheFormOfAppendixD)
{
    const auto network = networkOf(threeStations);
    const Names names(*network);
    Diagnostics diagnostics;
    const auto plan = readRouteSettingPlan({"plan.xml", R"(<Route_setting_plan><Route_setting_rule>
        <Associated_signal Operating_station="B" Name="N1" Distance_m="4935" Stopping_position="Yes"/>
        <Triggering_axis_counting_circuit Operating_station="A" Name="W2"/>
        <Condition_signal Operating_station="B" Name="A"/>
        </Route_setting_rule><Route_setting_rule>
        <Associated_signal Operating_station="B" Name="N9" Distance_m="1"/>
        <Triggering_axis_counting_circuit Operating_station="A" Name="FMA_1"/>
        </Route_setting_rule></Route_setting_plan>)"},
                                           network->infrastructure, diagnostics);
    EXPECT_THAT(plan[names.element("B N1")],
                ElementsAre(testing::FieldsAre(names.circuit("A W2"), 4935_m, names.element("B A"))));
    EXPECT_THAT(messages(diagnostics), ElementsAre("plan.xml:6: error: B has no signal \"N9\"",
                                                   "plan.xml:7: error: A has no circuit \"FMA_1\""));
}

} // namespace
} // namespace raillab
