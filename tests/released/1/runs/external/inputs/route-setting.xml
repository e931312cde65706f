<?xml version="1.0" encoding="UTF-8"?>
<!-- The route from each entry signal may be asked for once a train has entered the circuit that far before it. -->
<Route_setting_plan Version="1">
  <Route_setting_rule>
    <Associated_signal Operating_station="BH" Name="A" Distance_m="2301"/>
    <Triggering_axis_counting_circuit Operating_station="BH" Name="Line east"/>
  </Route_setting_rule>
  <Route_setting_rule>
    <Associated_signal Operating_station="AD" Name="F" Distance_m="2299"/>
    <Triggering_axis_counting_circuit Operating_station="AD" Name="Line west"/>
  </Route_setting_rule>
</Route_setting_plan>
