<?xml version="1.0" encoding="UTF-8"?>
<!-- Made up, so that a leg of 1 km takes just under 90 s flat out. -->
<Trains Version="1">
  <Train Address="1" Train_number="M 1" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="2" Train_number="M 2" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="3" Train_number="M 3" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="4" Train_number="M 4" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="5" Train_number="M 5" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="6" Train_number="M 6" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="7" Train_number="M 7" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="8" Train_number="M 8" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="9" Train_number="M 9" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="10" Train_number="M 10" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="11" Train_number="M 11" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="12" Train_number="M 12" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="13" Train_number="M 13" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="14" Train_number="M 14" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
  <Train Address="15" Train_number="M 15" Train_class="RB" Maximum_velocity_kmh="80" Number_of_axes="4" Length_m="100"
         Mass_t="200" Tractive_effort_kN="112" Power_kW="2500" Braking_mps2="0.5"/>
</Trains>
