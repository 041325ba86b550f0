#include "buffer.h"

#include <cstring>

namespace vkblit {
namespace {

// The largest nonCoherentAtomSize that Vulkan allows, and so a multiple of every device's.
constexpr VkDeviceSize kAtom = 256;

}  // namespace

Buffer::Buffer(Device& device, uint32_t size, const std::vector<uint32_t>& memoryTypes)
    : Resource(kKind), device_(device), size_(size) {
  require(size > 0 && size % kAtom == 0, "a buffer's size is a multiple of 256");
  auto info = make<VkBufferCreateInfo>(VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO);
  info.size = size;
  info.usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
  handle_ = device.create("vkCreateBuffer", device.vk.CreateBuffer, device.vk.DestroyBuffer, info);
  VkMemoryRequirements needs{};
  device.vk.GetBufferMemoryRequirements(device.handle(), handle(), &needs);
  VkDeviceMemory memory = memory_.emplace(device, needs, memoryTypes).handle();
  device.call("vkBindBufferMemory", device.vk.BindBufferMemory, device.handle(), handle(), memory, 0);
  void* mapped = nullptr;
  device.call("vkMapMemory", device.vk.MapMemory, device.handle(), memory, 0, VK_WHOLE_SIZE, 0, &mapped);
  mapped_ = static_cast<uint8_t*>(mapped);
}

void Buffer::checkRange(uint64_t offset, uint64_t length) const {
  require(length > 0 && length <= size_ && offset <= size_ - length, "the range lies outside the buffer");
}

VkMappedMemoryRange Buffer::atomsAround(uint32_t offset, size_t length) const {
  checkRange(offset, length);
  auto range = make<VkMappedMemoryRange>(VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE);
  range.memory = memory_ ? memory_->handle() : VK_NULL_HANDLE;
  range.offset = offset / kAtom * kAtom;
  range.size = (offset + length + kAtom - 1) / kAtom * kAtom - range.offset;
  return range;
}

// Flushing and invalidating coherent memory costs next to nothing, and leaves one path for every device.
void Buffer::write(uint32_t offset, const uint8_t* bytes, size_t length) {
  const auto range = atomsAround(offset, length);
  std::memcpy(mapped_ + offset, bytes, length);
  device_.call("vkFlushMappedMemoryRanges", device_.vk.FlushMappedMemoryRanges, device_.handle(), 1, &range);
}

void Buffer::read(uint32_t offset, uint8_t* bytes, size_t length) {
  const auto range = atomsAround(offset, length);
  device_.call("vkInvalidateMappedMemoryRanges", device_.vk.InvalidateMappedMemoryRanges, device_.handle(), 1, &range);
  std::memcpy(bytes, mapped_ + offset, length);
}

}  // namespace vkblit
