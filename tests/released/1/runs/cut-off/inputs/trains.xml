<?xml version="1.0" encoding="UTF-8"?>
<!-- A run goes to the vehicle whose Train_number begins its own: "RB 1/2" is worked by "RB". -->
<Trains Version="1">
  <!-- A railcar with measured speed levels and a table of accelerations. -->
  <Train Address="3" Train_number="RB" Train_class="Local_passenger_train"
         Maximum_velocity_kmh="100" Number_of_axes="6" Length_m="54"
         Speed_levels="railcar-levels.csv" Acceleration_table="railcar-acceleration.csv"/>
  <!-- A freight train, whose acceleration follows from its mass and its locomotive. -->
  <Train Address="12" Train_number="RF" Train_class="Local_freight_train"
         Maximum_velocity_kmh="80" Number_of_axes="24" Length_m="240"
         Mass_t="700" Tractive_effort_kN="250" Power_kW="1500"/>
</Trains>
