import { expect, test } from 'vitest';
import { movie } from '../support/clips.js';
import { playerExercises, resourcesInUse } from '../support/leak-check.js';

// bench/leaks.ts does the same at full length, which is what it takes to see memory grow.
test('seeks and open-and-close cycles leave no process, descriptor or player behind', async () => {
  const { open, seek, cycle, faults, stats } = await playerExercises(movie(), 'ffmpeg');
  await cycle(1);
  const before = await resourcesInUse();
  const seekAndClose = async () => {
    const player = await open();
    await seek(player, 12, 1);
    await player.release();
    return new WeakRef(player);
  };
  const closed = await seekAndClose();
  await cycle(6);
  expect(await resourcesInUse()).toMatchObject({ processes: 0, descriptors: before.descriptors });
  expect([closed.deref(), faults, stats.stalls]).toEqual([undefined, [], 0]);
  expect([...stats.backends.keys()].sort()).toEqual(['OMX.ffmpeg.aac.decoder', 'OMX.ffmpeg.h264.decoder']);
});
