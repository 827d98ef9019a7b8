# Sharing with native Metal code. Each test writes on one side and reads on the other.
ingot_add_suite(interop)
