# General tests of the driver, on the public API. Every .cpp file here is part of the suite.
ingot_add_suite(vulkan)
