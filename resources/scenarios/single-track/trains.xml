<?xml version="1.0" encoding="UTF-8"?>
<!-- Made up. -->
<Trains Version="1">
  <Train Address="1" Train_number="RB 1" Train_class="RB" Maximum_velocity_kmh="120" Number_of_axes="6" Length_m="75"/>
  <Train Address="2" Train_number="RB 2" Train_class="RB" Maximum_velocity_kmh="120" Number_of_axes="6" Length_m="75"/>
  <Train Address="3" Train_number="G 1" Train_class="LDF" Maximum_velocity_kmh="100" Number_of_axes="12" Length_m="500"/>
  <Train Address="4" Train_number="G 2" Train_class="LDF" Maximum_velocity_kmh="100" Number_of_axes="12" Length_m="500"/>
</Trains>
