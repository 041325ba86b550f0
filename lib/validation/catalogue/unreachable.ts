const on = (pages: string[], suffixes: string[]): string[] =>
  pages.flatMap((page) => suffixes.map((suffix) => `VUID-${page}-${suffix}`));

const INFOS = ['VkBlitImageInfo2', 'VkResolveImageInfo2'];
const REGIONS2 = ['VkImageBlit2', 'VkImageResolve2'];

/** Ids that no call or case can break, each with the reason. */
export const UNREACHABLE: readonly { vuids: readonly string[]; reason: string }[] = [
  {
    vuids: on([...INFOS, ...REGIONS2, 'VkResolveImageModeInfoKHR'], ['sType-sType']),
    reason: 'vkblit sets every sType itself.',
  },
  {
    vuids: [
      ...on([...INFOS, 'VkImageBlit2'], ['sType-unique']),
      ...on(['VkBlitImageInfo2', ...REGIONS2], ['pNext-pNext']),
    ],
    reason: 'vkblit builds the pNext chains. The only struct that it chains is one modeInfo on a resolve.',
  },
  {
    vuids: [
      ...on(['vkCmdBlitImage', 'vkCmdResolveImage', ...INFOS], ['pRegions-parameter']),
      ...on(['VkImageBlit', 'VkImageResolve', ...REGIONS2], ['srcSubresource-parameter', 'dstSubresource-parameter']),
      'VUID-vkCmdBlitImage2-pBlitImageInfo-parameter',
      'VUID-vkCmdResolveImage2-pResolveImageInfo-parameter',
    ],
    reason: "vkblit makes the pointer and the struct. A bad field is reported under that field's own rule.",
  },
  {
    vuids: ['VUID-VkResolveImageModeInfoKHR-flags-parameter'],
    reason: 'Flags are given by name, and an unknown name or bit is refused as a malformed argument.',
  },
  {
    vuids: [
      ...on(['VkBlitImageInfo2'], ['pRegions-04561', 'filter-09204']),
      ...on(['VkBlitImageInfo2KHR'], ['pRegions-06207', 'pRegions-06208']),
    ],
    reason: "It applies only with Qualcomm's rotation or cubic weights struct, and vkblit never chains those.",
  },
];
