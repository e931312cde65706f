#pragma once

#include "raillab/core/phrase.h"
#include "raillab/core/result.h"
#include "raillab/model/command.h"

namespace raillab {

/// A command's refusal is for the operator to read.
using Outcome = Result<Done, Phrase>;

} // namespace raillab
