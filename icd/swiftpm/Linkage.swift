// A binary target cannot name the system libraries that it needs, so this target names them for it.
@_exported import Ingot
