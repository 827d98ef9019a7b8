// IOSurface.
#pragma once

#include <vector>

#include "metal/memory.hpp"
#include "metal/ranges.hpp"
#include "objc/object.hpp"

namespace metalsim::metal {

struct SurfacePlane {
    uint64_t width;
    uint64_t height;
    uint64_t element_bytes;
    uint64_t element_width;
    uint64_t element_height;
    uint64_t row_bytes;
    uint64_t offset;

    uint64_t row_count() const { return divide_up(height, element_height); }
    uint64_t size() const { return row_bytes * row_count(); }
};

class Surface : public Object {
    METALSIM_OBJECT(Surface);

    uint32_t id = 0;
    uint32_t pixel_format = 0;
    bool is_planar = false;
    SurfacePlane whole{};
    std::vector<SurfacePlane> planes;  // Just `whole` unless the surface is planar.
    std::shared_ptr<Memory> memory;
    std::atomic<int> locks = 0;
    std::atomic<uint32_t> seed = 1;
};

}  // namespace metalsim::metal
