import { it, vi } from 'vitest';
import { openDevice } from '../../../dist/index.js';
import { keepBusy, roundTrip } from '../props.mjs';

export function leaveThingsOpen(driver) {
  it('works under fake timers, and ends with work in flight', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'setImmediate', 'queueMicrotask'] });
    const device = await openDevice({ driver });
    await roundTrip(device, 1);
    vi.useRealTimers();
    await keepBusy(device);
  });
}
