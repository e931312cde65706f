#pragma once

#include "raillab/formats/line_requests_file.h"
