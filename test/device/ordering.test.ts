import { expect, it } from 'vitest';
import { corners, image } from '../support/cases.js';
import { onEachDriver } from '../support/devices.js';

const REGIONS = [{ srcOffsets: corners(1, 2), dstOffsets: corners(1, 0) }];

function recordBlit(device, target, level) {
  const commands = device.createCommandBuffer({ level });
  commands.transition(target, 'GENERAL');
  commands.blitImage(target, 'GENERAL', target, 'GENERAL', REGIONS);
  return commands;
}

/** Each puts the barriers around a blit at an edge of a command buffer, where lavapipe 22 skips them. */
const WRITERS = {
  'a primary command buffer': (device, target) => device.submit(recordBlit(device, target, 'PRIMARY')),
  'a secondary command buffer': (device, target) => {
    const commands = device.createCommandBuffer();
    commands.executeCommands(recordBlit(device, target, 'SECONDARY'));
    return device.submit(commands);
  },
  'one call': (device, target) => device.blit(target, target, { regions: REGIONS }),
};

onEachDriver((device) => {
  it.each(Object.keys(WRITERS).flatMap((name) => ['one submission', 'three'].map((split) => [name, split])))(
    'a read sees the blit of %s while an earlier one still reads the image, in %s',
    async (name, split) => {
      const large = device().createImage(image('R8_UINT', 1024, 1024));
      const target = device().createImage(image('R8_UINT', 2, 1));
      for (let value = 1; value <= 20; value++) {
        await target.write(Uint8Array.of(0, value));
        const work = [device().blit(target, large)];
        if (split === 'three') await Promise.resolve();
        work.push(WRITERS[name](device(), target));
        if (split === 'three') await Promise.resolve();
        expect([...(await target.read())]).toEqual([value, value]);
        await Promise.all(work);
      }
    },
  );
});
