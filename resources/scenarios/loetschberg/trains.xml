<?xml version="1.0" encoding="UTF-8"?>
<!-- The braking rates and the ICs' top speed are published. All else is made up, with a tunnel's air resistance. -->
<Trains Version="1">
  <Train Address="1" Train_number="IC 1" Train_class="IC" Maximum_velocity_kmh="200" Number_of_axes="10" Length_m="280"
         Mass_t="560" Tractive_effort_kN="300" Power_kW="6100" Braking_mps2="0.8" Protection_system="ETCS_level_2"
         Efficiency="0.85" Regenerative_efficiency="0.85" Regenerative_force_kN="300" Regenerative_power_kW="6100"
         Resistance_a="1.5" Resistance_b="0.01" Resistance_c="0.0002"/>
  <Train Address="2" Train_number="IC 2" Train_class="IC" Maximum_velocity_kmh="200" Number_of_axes="10" Length_m="280"
         Mass_t="560" Tractive_effort_kN="300" Power_kW="6100" Braking_mps2="0.8" Protection_system="ETCS_level_2"
         Efficiency="0.85" Regenerative_efficiency="0.85" Regenerative_force_kN="300" Regenerative_power_kW="6100"
         Resistance_a="1.5" Resistance_b="0.01" Resistance_c="0.0002"/>
  <Train Address="3" Train_number="G 1" Train_class="LDF" Maximum_velocity_kmh="100" Number_of_axes="14" Length_m="550"
         Mass_t="1400" Tractive_effort_kN="540" Power_kW="8400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Regenerative_efficiency="0.85" Regenerative_force_kN="540" Regenerative_power_kW="8400"
         Resistance_a="1.2" Resistance_b="0" Resistance_c="0.0004"/>
  <Train Address="4" Train_number="G 2" Train_class="LDF" Maximum_velocity_kmh="100" Number_of_axes="14" Length_m="550"
         Mass_t="1400" Tractive_effort_kN="540" Power_kW="8400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Regenerative_efficiency="0.85" Regenerative_force_kN="540" Regenerative_power_kW="8400"
         Resistance_a="1.2" Resistance_b="0" Resistance_c="0.0004"/>
</Trains>
