#pragma once

#include "raillab/core/diagnostics.h"
