#pragma once

#include "raillab/dispatch/delay_forecast.h"
