#pragma once

#include <memory>

#include "scene/scene.hpp"

namespace example {

/// Draws the scene into a CAMetalLayer. It is portable C++, so the tests run it on metalsim's iPhone.
class Renderer {
public:
    explicit Renderer(const void* metal_layer);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer();

    /// Follows the layer's size. Draws nothing while the layer is empty.
    void draw_frame(float seconds);

private:
    struct Swapchain;

    Gpu gpu_;
    Lifetime lifetime_;
    VkSurfaceKHR surface_ = nullptr;
    std::unique_ptr<Swapchain> swapchain_;
};

}  // namespace example
