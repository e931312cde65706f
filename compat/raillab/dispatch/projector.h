#pragma once

#include "raillab/dispatch/trajectory_predictor.h"
