// Everything that a test on the public Vulkan API needs. tests/vulkan/compute_test.cpp and scene_test.cpp show its use.
#pragma once

#include <catch2/catch_test_macros.hpp>

#include "support/buffer.hpp"
#include "support/commands.hpp"
#include "support/context.hpp"
#include "support/descriptor_set.hpp"
#include "support/glsl.hpp"
#include "support/image.hpp"
#include "support/leak_check.hpp"
#include "support/log_capture.hpp"
#include "support/pipeline.hpp"
#include "support/sampling.hpp"
