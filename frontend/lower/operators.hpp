#pragma once

#include "frontend/lower/place.hpp"

namespace plcmc::frontend::lower {

/// Type-checks an operation, and emits its tests for faults. AND_THEN and OR_ELSE are taken as AND and OR.
Typed applyBinary(Emitter& emitter, syntax::OperatorUse op, Typed a, Typed b);
Typed applyUnary(Emitter& emitter, syntax::OperatorUse op, const Typed& a);

/// `condition ? a : b`, for any two operands that go together.
Typed choose(Emitter& emitter, ExprId condition, Typed a, Typed b);

/// What the report says if code uses SQRT, EXP, SIN or their kin.
void assumeRoundedFunctions(Emitter& emitter);

}  // namespace plcmc::frontend::lower
