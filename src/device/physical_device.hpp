#pragma once

#include "device/capabilities.hpp"
#include "device/object.hpp"
#include "device/workarounds.hpp"
#include "generated/features.hpp"
#include "metal/ref.hpp"

namespace ingot {

// Indices into VkPhysicalDeviceMemoryProperties::memoryTypes.
enum MemoryType : uint32_t { kPrivateMemory, kSharedMemory, kLazyMemory, kMemoryTypeCount };

class PhysicalDevice : public Object {
public:
    PhysicalDevice(Instance& instance, Ref<MTL::Device> metal);

    Instance& instance() const { return instance_; }
    MTL::Device* metal() const { return metal_.get(); }
    const Capabilities& capabilities() const { return capabilities_; }
    Workarounds workarounds() const { return workarounds_; }
    const Features& features() const { return features_; }
    const Properties& properties() const { return properties_; }

private:
    Instance& instance_;
    Ref<MTL::Device> metal_;
    Capabilities capabilities_;
    Workarounds workarounds_;
    Features features_;
    Properties properties_;
};

Features supported_features(const Capabilities& capabilities);
Properties device_properties(const Capabilities& capabilities);

}  // namespace ingot
