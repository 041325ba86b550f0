const bits = (...names) => names.map((name) => `VK_FORMAT_FEATURE_${name}_BIT`);
const optimal = (...names) => ({ VkFormatProperties: { optimalTilingFeatures: bits(...names) } });

/** A profile in the shape that Khronos publishes: blocks, alternatives, optionals, and one profile built on another. */
export const PHONE = {
  capabilities: {
    base: {
      properties: {
        VkPhysicalDeviceProperties: {
          limits: {
            maxImageDimension2D: 4096,
            framebufferColorSampleCounts: ['VK_SAMPLE_COUNT_1_BIT', 'VK_SAMPLE_COUNT_4_BIT'],
          },
        },
      },
      formats: {
        VK_FORMAT_R8G8B8A8_UNORM: optimal('BLIT_SRC', 'TRANSFER_SRC', 'TRANSFER_DST', 'OF_THE_FUTURE'),
        VK_FORMAT_OF_THE_FUTURE: optimal('BLIT_SRC'),
      },
    },
    more: {
      extensions: { VK_KHR_maintenance5: 1 },
      features: { VkPhysicalDeviceMaintenance5FeaturesKHR: { maintenance5: true } },
      properties: { VkPhysicalDeviceProperties: { limits: { maxImageDimension2D: 8192 } } },
      formats: {
        VK_FORMAT_R8G8B8A8_UNORM: {
          VkFormatProperties3KHR: { optimalTilingFeatures: ['VK_FORMAT_FEATURE_2_BLIT_DST_BIT_KHR'] },
        },
      },
    },
    either: {
      extensions: { VK_EXT_filter_cubic: 1 },
      formats: { VK_FORMAT_R8_UNORM: optimal('BLIT_SRC', 'BLIT_DST') },
    },
    or: { formats: { VK_FORMAT_R8_UNORM: optimal('BLIT_SRC') } },
    perhaps: { features: { VkPhysicalDeviceMaintenance8FeaturesKHR: { maintenance8: true } } },
  },
  profiles: {
    OLD: { 'api-version': '1.1.0', capabilities: ['base'] },
    NEW: {
      'api-version': '1.3.0',
      profiles: ['OLD'],
      capabilities: ['more', ['either', 'or']],
      optionals: ['perhaps'],
    },
  },
};
