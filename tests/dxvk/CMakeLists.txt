# What DXVK asks of a device. It needs BC textures, which apple7-ios lacks.
ingot_add_suite(dxvk LOADER apple7-mac)
