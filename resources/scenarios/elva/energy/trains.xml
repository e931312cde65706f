<?xml version="1.0" encoding="UTF-8"?>
<!-- The ELVA's ICE 2 and RE. The RE has the mass and resistance of the thesis's §9.2.2. Its force and power are scaled
     with that mass, so that it accelerates as in the other scenarios. -->
<Trains Version="1">
  <Train Address="7" Train_number="ICE" Train_class="ICE" Maximum_velocity_kmh="300" Protection_system="LZB"
         Number_of_axes="6" Length_m="146" Tractive_effort_kN="670" Power_kW="12315" Braking_mps2="0.5"
         Speed_levels="../speed-levels/07.csv"/>
  <Train Address="1" Train_number="RE" Train_class="RE" Maximum_velocity_kmh="160" Protection_system="PZB"
         Number_of_axes="10" Length_m="220" Tractive_effort_kN="58.3" Power_kW="1898" Braking_mps2="0.7"
         Mass_t="90" Resistance_a="1.34" Resistance_b="0.02071" Resistance_c="0.000002909"
         Speed_levels="../speed-levels/01.csv"/>
</Trains>
