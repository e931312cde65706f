#pragma once

#include "raillab/planning/routed_timetable.h"
