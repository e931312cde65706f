#pragma once

#include "raillab/dispatch/traffic_state.h"
