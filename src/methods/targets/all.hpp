// The four kinds of targets.
#pragma once

#include "methods/targets/log_z.hpp"
#include "methods/targets/marginals.hpp"
#include "methods/targets/optimum.hpp"
#include "methods/targets/samples.hpp"
