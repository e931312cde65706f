"""The ELVA's vehicles. Lengths and top speeds are published; all else is made up to be plausible."""

import random
import xml.etree.ElementTree as xml
from typing import NamedTuple

LEVELS = 63
LINE_SPEEDS = (120, 160, 250)

# Tractive effort in kN, power in kW and braking in m/s², fitted with the layout.
DYNAMICS = {
    "ICE": (670, 12315, 0.5), "IC": (500, 5165, 0.7), "RE": (215, 7000, 0.7), "RB": (200, 2195, 0.7),
    "LDF": (425, 3700, 0.35), "RF": (560, 6750, 0.35),
}
CLASSES = {
    "ICE": "High_speed_passenger_train", "IC": "Long_distance_passenger_train",
    "RE": "Regional_express_passenger_train", "RB": "Local_passenger_train",
    "LDF": "Long_distance_freight_train", "RF": "Local_freight_train",
}


class Vehicle(NamedTuple):
    name: str
    address: int
    top_speed: int
    length: int
    axles: int

    @property
    def kind(self) -> str:
        return self.name.replace("_", " ").split()[0]

    @property
    def level_file(self) -> str:
        return f"speed-levels/{self.address:02}.csv"


VEHICLES = [
    Vehicle("ICE 1", 6, 300, 226, 10), Vehicle("ICE 2", 7, 300, 146, 6), Vehicle("IC", 12, 160, 220, 10),
    Vehicle("RE", 1, 160, 220, 10), Vehicle("RE_2", 2, 160, 220, 10), Vehicle("RB", 3, 100, 154, 8),
    Vehicle("LDF 1", 4, 100, 196, 12), Vehicle("LDF 2", 8, 100, 242, 14), Vehicle("LDF_2", 10, 100, 250, 14),
    Vehicle("RF 1", 5, 100, 194, 12), Vehicle("RF 2", 9, 100, 182, 12), Vehicle("RF_2", 11, 100, 168, 10),
]


def speed_levels(vehicle: Vehicle) -> str:
    """A decoder's rising curve with scatter, trimmed to the top speed and the line speeds. None is below 10 km/h."""
    scatter = random.Random(vehicle.address)
    speeds = {}
    for level in range(1, LEVELS + 1):
        share = (level + scatter.random() * 0.6 - 0.3) / LEVELS
        speeds[level] = 7 + (vehicle.top_speed - 7) * (0.6 * share + 0.4 * share * share)
    for wanted in (vehicle.top_speed, *(speed for speed in LINE_SPEEDS if speed < vehicle.top_speed)):
        speeds[min(speeds, key=lambda level: abs(speeds[level] - wanted))] = wanted
    return "level,speed [km/h]\n" + "".join(f"{level},{speed:.1f}\n" for level, speed in speeds.items() if speed >= 10)


def trains_xml() -> xml.Element:
    root = xml.Element("Trains", Version="1")
    for vehicle in VEHICLES:
        effort, power, braking = DYNAMICS[vehicle.kind]
        xml.SubElement(
            root, "Train", Address=str(vehicle.address), Train_number=vehicle.name,
            Initial_operating_station="NSCH", Initial_signal=f"ZR{vehicle.address}",
            Initial_running_direction="Forward",
            Maximum_velocity_kmh=str(vehicle.top_speed), Protection_system="LZB" if vehicle.kind == "ICE" else "PZB",
            Train_class=CLASSES[vehicle.kind], Number_of_axes=str(vehicle.axles), Length_m=str(vehicle.length),
            Tractive_effort_kN=str(effort), Power_kW=str(power), Braking_mps2=str(braking),
            Speed_levels=vehicle.level_file)
    return root
