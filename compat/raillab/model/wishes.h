#pragma once

#include "raillab/model/line_requests.h"
