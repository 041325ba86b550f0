// The yardstick: the ordinary way to do this work in C++, with no validation.
// Each line of input is `WORK SRC_WIDTH SRC_HEIGHT DST_WIDTH DST_HEIGHT REPEATS`. The answer is milliseconds for one.
#include <vulkan/vulkan.h>

#include <array>
#include <chrono>
#include <cstring>
#include <iostream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

constexpr VkImageSubresourceLayers kLayers{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
constexpr VkImageSubresourceRange kRange{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
constexpr VkImageLayout kSrc = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
constexpr VkImageLayout kDst = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
constexpr int kBlitsPerBuffer = 10000;

void check(VkResult result) {
  if (result < VK_SUCCESS) throw std::runtime_error("Vulkan error " + std::to_string(result));
}

template <class Struct>
Struct make(VkStructureType type) {
  Struct value{};
  value.sType = type;
  return value;
}

// An image with its staging buffer and its copy in ordinary memory. All live until the process ends.
struct Picture {
  VkExtent3D extent{};
  VkImage image = VK_NULL_HANDLE;
  VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;
  VkBuffer buffer = VK_NULL_HANDLE;
  void* mapped = nullptr;
  std::vector<uint8_t> pixels;
};

class Bench {
 public:
  explicit Bench(const std::string& deviceName) {
    auto application = make<VkApplicationInfo>(VK_STRUCTURE_TYPE_APPLICATION_INFO);
    application.apiVersion = VK_API_VERSION_1_1;
    auto instanceInfo = make<VkInstanceCreateInfo>(VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO);
    instanceInfo.pApplicationInfo = &application;
    VkInstance instance = VK_NULL_HANDLE;
    check(vkCreateInstance(&instanceInfo, nullptr, &instance));
    std::array<VkPhysicalDevice, 16> all{};
    auto count = static_cast<uint32_t>(all.size());
    check(vkEnumeratePhysicalDevices(instance, &count, all.data()));
    for (uint32_t index = 0; index < count; index++) {
      VkPhysicalDeviceProperties properties{};
      vkGetPhysicalDeviceProperties(all[index], &properties);
      if (deviceName == properties.deviceName && device_ == VK_NULL_HANDLE) open(all[index]);
    }
    if (device_ == VK_NULL_HANDLE) throw std::runtime_error("no device is called " + deviceName);
  }

  Picture& picture(uint32_t width, uint32_t height, VkSampleCountFlagBits samples) {
    auto& picture = pictures_[{width, height, samples}];
    if (picture.image != VK_NULL_HANDLE) return picture;
    auto info = make<VkImageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO);
    info.imageType = VK_IMAGE_TYPE_2D;
    info.format = VK_FORMAT_R8G8B8A8_UNORM;
    info.extent = picture.extent = {width, height, 1};
    info.mipLevels = info.arrayLayers = 1;
    info.samples = samples;
    info.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    check(vkCreateImage(device_, &info, nullptr, &picture.image));
    VkMemoryRequirements needs{};
    vkGetImageMemoryRequirements(device_, picture.image, &needs);
    check(vkBindImageMemory(device_, picture.image, allocate(needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT), 0));

    picture.pixels.resize(size_t{width} * height * 4);
    for (size_t at = 0; at < picture.pixels.size(); at++) picture.pixels[at] = static_cast<uint8_t>(at * 7 + at / 4093);
    auto bufferInfo = make<VkBufferCreateInfo>(VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO);
    bufferInfo.size = picture.pixels.size();
    bufferInfo.usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    check(vkCreateBuffer(device_, &bufferInfo, nullptr, &picture.buffer));
    vkGetBufferMemoryRequirements(device_, picture.buffer, &needs);
    VkDeviceMemory memory = allocate(needs, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    check(vkBindBufferMemory(device_, picture.buffer, memory, 0));
    check(vkMapMemory(device_, memory, 0, VK_WHOLE_SIZE, 0, &picture.mapped));

    // Memory that was never written is all one page of zeros, and unfairly fast to read.
    const VkClearColorValue grey{{0.25F, 0.5F, 0.75F, 1}};
    begin();
    moveTo(picture, kDst);
    vkCmdClearColorImage(commands_, picture.image, kDst, &grey, 1, &kRange);
    submitAndWait();
    return picture;
  }

  void roundTrip(Picture& src, Picture& dst) {
    std::memcpy(src.mapped, src.pixels.data(), src.pixels.size());
    begin();
    moveTo(src, kDst);
    const VkBufferImageCopy whole{0, 0, 0, kLayers, {}, src.extent};
    vkCmdCopyBufferToImage(commands_, src.buffer, src.image, kDst, 1, &whole);
    moveTo(src, kSrc);
    moveTo(dst, kDst);
    blit(src, dst);
    readBack(dst);
  }

  void resolve(Picture& src, Picture& dst) {
    begin();
    moveTo(src, kSrc);
    moveTo(dst, kDst);
    const VkImageResolve whole{kLayers, {}, kLayers, {}, dst.extent};
    vkCmdResolveImage(commands_, src.image, kSrc, dst.image, kDst, 1, &whole);
    readBack(dst);
  }

  void record(const Picture& src, const Picture& dst) {
    begin();
    for (int index = 0; index < kBlitsPerBuffer; index++) blit(src, dst);
    check(vkEndCommandBuffer(commands_));
    check(vkResetCommandBuffer(commands_, 0));
  }

 private:
  void open(VkPhysicalDevice physical) {
    const float priority = 1;
    auto queue = make<VkDeviceQueueCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO);
    queue.queueCount = 1;
    queue.pQueuePriorities = &priority;
    auto info = make<VkDeviceCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO);
    info.queueCreateInfoCount = 1;
    info.pQueueCreateInfos = &queue;
    check(vkCreateDevice(physical, &info, nullptr, &device_));
    vkGetDeviceQueue(device_, 0, 0, &queue_);
    vkGetPhysicalDeviceMemoryProperties(physical, &memory_);
    auto poolInfo = make<VkCommandPoolCreateInfo>(VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO);
    poolInfo.flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT;
    auto bufferInfo = make<VkCommandBufferAllocateInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO);
    check(vkCreateCommandPool(device_, &poolInfo, nullptr, &bufferInfo.commandPool));
    bufferInfo.commandBufferCount = 1;
    check(vkAllocateCommandBuffers(device_, &bufferInfo, &commands_));
    const auto fenceInfo = make<VkFenceCreateInfo>(VK_STRUCTURE_TYPE_FENCE_CREATE_INFO);
    check(vkCreateFence(device_, &fenceInfo, nullptr, &fence_));
  }

  VkDeviceMemory allocate(const VkMemoryRequirements& needs, VkMemoryPropertyFlags flags) {
    auto info = make<VkMemoryAllocateInfo>(VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO);
    info.allocationSize = needs.size;
    for (auto& type = info.memoryTypeIndex; type < memory_.memoryTypeCount; type++) {
      if ((needs.memoryTypeBits & (1U << type)) == 0 || (memory_.memoryTypes[type].propertyFlags & flags) != flags)
        continue;
      VkDeviceMemory memory = VK_NULL_HANDLE;
      check(vkAllocateMemory(device_, &info, nullptr, &memory));
      return memory;
    }
    throw std::runtime_error("no memory type fits");
  }

  void begin() {
    auto info = make<VkCommandBufferBeginInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO);
    info.flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT;
    check(vkBeginCommandBuffer(commands_, &info));
  }

  void moveTo(Picture& picture, VkImageLayout layout) {
    auto barrier = make<VkImageMemoryBarrier>(VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER);
    barrier.srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT;
    barrier.dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT | VK_ACCESS_TRANSFER_WRITE_BIT;
    barrier.oldLayout = picture.layout;
    barrier.newLayout = picture.layout = layout;
    barrier.image = picture.image;
    barrier.subresourceRange = kRange;
    const auto stage = VK_PIPELINE_STAGE_TRANSFER_BIT;
    vkCmdPipelineBarrier(commands_, stage, stage, 0, 0, nullptr, 0, nullptr, 1, &barrier);
  }

  void blit(const Picture& src, const Picture& dst) {
    const auto corner = [](VkExtent3D size) {
      return VkOffset3D{static_cast<int32_t>(size.width), static_cast<int32_t>(size.height), 1};
    };
    const VkImageBlit whole{kLayers, {{}, corner(src.extent)}, kLayers, {{}, corner(dst.extent)}};
    vkCmdBlitImage(commands_, src.image, kSrc, dst.image, kDst, 1, &whole, VK_FILTER_LINEAR);
  }

  void submitAndWait() {
    check(vkEndCommandBuffer(commands_));
    auto info = make<VkSubmitInfo>(VK_STRUCTURE_TYPE_SUBMIT_INFO);
    info.commandBufferCount = 1;
    info.pCommandBuffers = &commands_;
    check(vkQueueSubmit(queue_, 1, &info, fence_));
    check(vkWaitForFences(device_, 1, &fence_, VK_TRUE, UINT64_MAX));
    check(vkResetFences(device_, 1, &fence_));
  }

  void readBack(Picture& picture) {
    moveTo(picture, kSrc);
    const VkBufferImageCopy whole{0, 0, 0, kLayers, {}, picture.extent};
    vkCmdCopyImageToBuffer(commands_, picture.image, kSrc, picture.buffer, 1, &whole);
    submitAndWait();
    std::memcpy(picture.pixels.data(), picture.mapped, picture.pixels.size());
  }

  VkDevice device_ = VK_NULL_HANDLE;
  VkQueue queue_ = VK_NULL_HANDLE;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
  VkFence fence_ = VK_NULL_HANDLE;
  VkPhysicalDeviceMemoryProperties memory_{};
  std::map<std::array<uint32_t, 3>, Picture> pictures_;
};

}  // namespace

int main(int count, char** arguments) try {
  Bench bench(count > 1 ? arguments[1] : "");
  std::string work;
  std::array<uint32_t, 4> sizes{};
  int repeats = 0;
  while (std::cin >> work >> sizes[0] >> sizes[1] >> sizes[2] >> sizes[3] >> repeats) {
    auto& src = bench.picture(sizes[0], sizes[1], work == "resolve" ? VK_SAMPLE_COUNT_4_BIT : VK_SAMPLE_COUNT_1_BIT);
    auto& dst = bench.picture(sizes[2], sizes[3], VK_SAMPLE_COUNT_1_BIT);
    const auto start = std::chrono::steady_clock::now();
    for (int index = 0; index < repeats; index++) {
      if (work == "round-trip") bench.roundTrip(src, dst);
      if (work == "resolve") bench.resolve(src, dst);
      if (work == "record") bench.record(src, dst);
    }
    const std::chrono::duration<double, std::milli> elapsed = std::chrono::steady_clock::now() - start;
    std::cout << elapsed.count() / repeats << '\n' << std::flush;
  }
  std::_Exit(0);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
