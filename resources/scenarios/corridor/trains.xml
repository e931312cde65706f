<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up electric units that feed nothing back. Their order gives a share of equipment to both kinds. -->
<Trains Version="1">
  <Train Address="1" Train_number="RB 1" Train_class="RB" Maximum_velocity_kmh="140" Number_of_axes="8" Length_m="100"
         Mass_t="190" Tractive_effort_kN="170" Power_kW="1800" Braking_mps2="0.7" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.0003"/>
  <Train Address="2" Train_number="IC 1" Train_class="IC" Maximum_velocity_kmh="140" Number_of_axes="10" Length_m="160"
         Mass_t="390" Tractive_effort_kN="214" Power_kW="2400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.00018"/>
  <Train Address="3" Train_number="IC 2" Train_class="IC" Maximum_velocity_kmh="140" Number_of_axes="10" Length_m="160"
         Mass_t="390" Tractive_effort_kN="214" Power_kW="2400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.00018"/>
  <Train Address="4" Train_number="RB 2" Train_class="RB" Maximum_velocity_kmh="140" Number_of_axes="8" Length_m="100"
         Mass_t="190" Tractive_effort_kN="170" Power_kW="1800" Braking_mps2="0.7" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.0003"/>
  <Train Address="5" Train_number="RB 3" Train_class="RB" Maximum_velocity_kmh="140" Number_of_axes="8" Length_m="100"
         Mass_t="190" Tractive_effort_kN="170" Power_kW="1800" Braking_mps2="0.7" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.0003"/>
  <Train Address="6" Train_number="IC 3" Train_class="IC" Maximum_velocity_kmh="140" Number_of_axes="10" Length_m="160"
         Mass_t="390" Tractive_effort_kN="214" Power_kW="2400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.00018"/>
  <Train Address="7" Train_number="IC 4" Train_class="IC" Maximum_velocity_kmh="140" Number_of_axes="10" Length_m="160"
         Mass_t="390" Tractive_effort_kN="214" Power_kW="2400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.00018"/>
  <Train Address="8" Train_number="RB 4" Train_class="RB" Maximum_velocity_kmh="140" Number_of_axes="8" Length_m="100"
         Mass_t="190" Tractive_effort_kN="170" Power_kW="1800" Braking_mps2="0.7" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.0003"/>
  <Train Address="9" Train_number="RB 5" Train_class="RB" Maximum_velocity_kmh="140" Number_of_axes="8" Length_m="100"
         Mass_t="190" Tractive_effort_kN="170" Power_kW="1800" Braking_mps2="0.7" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.0003"/>
  <Train Address="10" Train_number="IC 5" Train_class="IC" Maximum_velocity_kmh="140" Number_of_axes="10" Length_m="160"
         Mass_t="390" Tractive_effort_kN="214" Power_kW="2400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.00018"/>
  <Train Address="11" Train_number="IC 6" Train_class="IC" Maximum_velocity_kmh="140" Number_of_axes="10" Length_m="160"
         Mass_t="390" Tractive_effort_kN="214" Power_kW="2400" Braking_mps2="0.6" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.00018"/>
  <Train Address="12" Train_number="RB 6" Train_class="RB" Maximum_velocity_kmh="140" Number_of_axes="8" Length_m="100"
         Mass_t="190" Tractive_effort_kN="170" Power_kW="1800" Braking_mps2="0.7" Protection_system="ETCS_level_2"
         Efficiency="0.85" Resistance_a="1.3" Resistance_b="0.005" Resistance_c="0.0003"/>
</Trains>
