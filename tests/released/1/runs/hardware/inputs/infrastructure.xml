<?xml version="1.0" encoding="UTF-8"?>
<!--
            Altdorf (AD)                                          Bergheim (BH)
  |==== 1 ==== N1 ====W1==== F ====================== A ====W1==== P1 ==== 1 ====|
  |==== 2 ==== N2 ====/                                      \====W2== P2 == 2 ==|
                                                          |=======/ W2 turns runaway wagons away from W1.
  km 0.0             0.46   0.7        3.0           5.3   5.54                 6.05

  A section is track without branches, with its elements in the order in which they lie.
  Each ID is used once. Ascending elements apply to trains that run towards higher kilometres.
-->
<Infrastructure Version="1" Line_speed="100">
  <Operating_station Code="AD" Name="Altdorf">
    <Section><Node> <!-- Track 1 -->
      <Bumper ID="100" Kilometrage="0.000"/>
      <Stopping_position_passenger_train_descending_kilometrage ID="101" Kilometrage="0.020"/>
      <Reference_point ID="102" Kilometrage="0.200" Track="1"/>
      <Stopping_position_passenger_train_ascending_kilometrage ID="103" Kilometrage="0.390"/>
      <Main_signal_ascending_kilometrage ID="104" Kilometrage="0.400" Name="N1"/>
      <Axle_counter ID="105" Kilometrage="0.405"/> <!-- Every main signal needs one behind it. -->
      <Switch_straight_path ID="106" Kilometrage="0.460"><Partner ID="120"/></Switch_straight_path>
    </Node></Section>
    <Section><Node> <!-- Track 2 -->
      <Bumper ID="110" Kilometrage="0.000"/>
      <Stopping_position_passenger_train_descending_kilometrage ID="111" Kilometrage="0.020"/>
      <Reference_point ID="112" Kilometrage="0.200" Track="2"/>
      <Stopping_position_passenger_train_ascending_kilometrage ID="113" Kilometrage="0.390"/>
      <Main_signal_ascending_kilometrage ID="114" Kilometrage="0.400" Name="N2"/>
      <Axle_counter ID="115" Kilometrage="0.405"/>
      <Switch_diverging_path_left ID="116" Kilometrage="0.460"><Partner ID="120"/></Switch_diverging_path_left>
    </Node></Section>
    <Section><Node> <!-- The line, as far as the border -->
      <Switch_beginning ID="120" Kilometrage="0.460" Name="W1" Diverging_speed="60">
        <Straight_path ID="106"/>
        <Diverging_path ID="116"/>
      </Switch_beginning>
      <Permitted_speed_ascending_kilometrage ID="121" Kilometrage="0.500" Speed="100"/>
      <Axle_counter ID="122" Kilometrage="0.695"/>
      <Main_signal_descending_kilometrage ID="123" Kilometrage="0.700" Name="F" Overlap="200"/>
      <Axle_counter ID="124" Kilometrage="0.850" Delimits="false"/> <!-- It only helps trains to stop at F. -->
      <Gradient ID="125" Kilometrage="1.000" Ascending="8" Descending="0"/> <!-- Per mille, from here on. -->
      <Axis_counting_circuit ID="126" Kilometrage="2.000" Name="Line west"/>
      <Axle_counter ID="127" Kilometrage="2.999"/>
      <Operating_station_border ID="128" Kilometrage="3.000" Track="1"><Partner ID="200"/></Operating_station_border>
    </Node></Section>
  </Operating_station>

  <Operating_station Code="BH" Name="Bergheim">
    <Section><Node> <!-- The line, from the border -->
      <Operating_station_border ID="200" Kilometrage="3.000" Track="1"><Partner ID="128"/></Operating_station_border>
      <Axis_counting_circuit ID="201" Kilometrage="4.000" Name="Line east"/>
      <Gradient ID="202" Kilometrage="5.000" Ascending="0" Descending="-8"/>
      <Axle_counter ID="203" Kilometrage="5.150" Delimits="false"/>
      <Main_signal_ascending_kilometrage ID="204" Kilometrage="5.300" Name="A" Overlap="200"/>
      <Axle_counter ID="205" Kilometrage="5.305"/>
      <Permitted_speed_descending_kilometrage ID="206" Kilometrage="5.500" Speed="100"/>
      <Switch_beginning ID="207" Kilometrage="5.540" Name="W1" Diverging_speed="60">
        <Straight_path ID="210"/>
        <Diverging_path ID="220"/>
        <Flank_protection Path="Straight"><Switch ID="240" Position="Diverging"/></Flank_protection>
      </Switch_beginning>
    </Node></Section>
    <Section><Node> <!-- Track 1 -->
      <Switch_straight_path ID="210" Kilometrage="5.540"><Partner ID="207"/></Switch_straight_path>
      <Axle_counter ID="211" Kilometrage="5.645"/>
      <Main_signal_descending_kilometrage ID="212" Kilometrage="5.650" Name="P1"/>
      <Stopping_position_passenger_train_descending_kilometrage ID="213" Kilometrage="5.660"/>
      <Reference_point ID="214" Kilometrage="5.850" Track="1"/>
      <Stopping_position_passenger_train_ascending_kilometrage ID="215" Kilometrage="6.030"/>
      <Bumper ID="216" Kilometrage="6.050"/>
    </Node></Section>
    <Section><Node> <!-- From W1 to W2 -->
      <Switch_diverging_path_right ID="220" Kilometrage="5.540"><Partner ID="207"/></Switch_diverging_path_right>
      <Switch_straight_path ID="221" Kilometrage="5.600"><Partner ID="240"/></Switch_straight_path>
    </Node></Section>
    <Section><Node> <!-- The stub -->
      <Bumper ID="230" Kilometrage="5.520"/>
      <Switch_diverging_path_left ID="231" Kilometrage="5.600"><Partner ID="240"/></Switch_diverging_path_left>
    </Node></Section>
    <Section><Node> <!-- Track 2, for freight -->
      <Switch_beginning ID="240" Kilometrage="5.600" Name="W2">
        <Straight_path ID="221"/>
        <Diverging_path ID="231"/>
      </Switch_beginning>
      <Axle_counter ID="241" Kilometrage="5.645"/>
      <Main_signal_descending_kilometrage ID="242" Kilometrage="5.650" Name="P2"/>
      <Stopping_position_freight_train_descending_kilometrage ID="243" Kilometrage="5.660"/>
      <Reference_point ID="244" Kilometrage="5.850" Track="2"/>
      <Stopping_position_freight_train_ascending_kilometrage ID="245" Kilometrage="6.030"/>
      <Bumper ID="246" Kilometrage="6.050"/>
    </Node></Section>
  </Operating_station>
</Infrastructure>
