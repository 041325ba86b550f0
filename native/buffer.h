#pragma once

#include <optional>

#include "memory.h"
#include "resource.h"

namespace vkblit {

// Mapped staging memory.
class Buffer : public Resource {
 public:
  static constexpr Kind kKind = Kind::Buffer;

  Buffer(Device& device, uint32_t size, const std::vector<uint32_t>& memoryTypes);

  VkBuffer handle() const { return handle_.get(); }
  void checkRange(uint64_t offset, uint64_t length) const;
  void write(uint32_t offset, const uint8_t* bytes, size_t length);
  void read(uint32_t offset, uint8_t* bytes, size_t length);

 private:
  VkMappedMemoryRange atomsAround(uint32_t offset, size_t length) const;

  Device& device_;
  uint32_t size_;
  std::optional<Memory> memory_;
  Owned<VkBuffer> handle_;
  uint8_t* mapped_ = nullptr;
};

}  // namespace vkblit
