import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { getHeapCodeStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { loadCodecList } from '../../src/cli/load-codec-list.js';
import { systemClock as clock } from '../../src/foundation/clock.js';
import { OMXMaster } from '../../src/omx/omx-master.js';
import { NullAudioSink } from '../../src/output/audio/null-sink.js';
import { NullSurface } from '../../src/output/video/null-surface.js';
import { AudioOutput } from '../../src/player/audio-output.js';
import { MediaPlayer } from '../../src/player/media-player.js';
import { emptyStats } from '../../src/player/playback-stats.js';
import { childrenOf } from './acodec.js';

setFlagsFromString('--expose-gc');
// The optimiser's lists of what its code depends on count as data, and grow for as long as it finds code to optimise.
setFlagsFromString('--no-opt');
const collectGarbage = runInNewContext('gc');

/** What this process holds, once all that is going has gone. */
export async function resourcesInUse() {
  for (let round = 0; round < 3; round++) {
    await sleep(100);
    collectGarbage();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  // The compiler goes on adding code for many minutes, which is counted apart from the data.
  const code = getHeapCodeStatistics();
  const codeBytes = code.code_and_metadata_size + code.bytecode_and_metadata_size;
  return {
    processes: childrenOf(process.pid).filter(({ command }) => !/^ps |esbuild/.test(command)).length,
    descriptors: readdirSync('/dev/fd').length,
    dataKb: Math.round((heapUsed + external - codeBytes) / 1024),
    codeKb: Math.round(codeBytes / 1024),
    residentKb: Math.round(rss / 1024),
  };
}

/** Real players on a real file, with the components that `prefer` chooses. Any warning or error is kept in `faults`. */
export async function playerExercises(path, prefer) {
  const shared = {
    environment: { clock, master: new OMXMaster() },
    codecList: loadCodecList(undefined),
    preferences: { prefer },
    outputs: { surface: new NullSurface(), audioOutput: new AudioOutput(new NullAudioSink(clock, false)) },
    stats: emptyStats(),
  };
  const faults = [];
  const open = async () => {
    const player = new MediaPlayer(shared);
    for (const event of ['warning', 'error']) player.on(event, (fault) => faults.push(String(fault)));
    player.setDataSource(path);
    await player.prepare();
    return player;
  };
  /** Each is awaited, so that none is coalesced away. A third of them are made while paused. */
  const seek = async (player, count, seed) => {
    const seeks = fc.tuple(
      fc.nat(player.durationUs),
      fc.constantFrom('closest', 'previousSync', 'nextSync'),
      fc.nat(2),
    );
    for (const [timeUs, mode, pauses] of fc.sample(fc.noBias(seeks), { numRuns: count, seed })) {
      player.seekTo(timeUs, mode);
      player.start();
      if (pauses === 0) player.pause();
      await once(player, 'seekComplete');
    }
    player.pause();
  };
  /** Players are closed in turn: prepared, just started, and playing. */
  const cycle = async (count) => {
    for (let index = 0; index < count; index++) {
      const player = await open();
      if (index % 3 > 0) player.start();
      if (index % 3 > 1) await once(player, 'renderingStart');
      await player.release();
    }
  };
  return { open, seek, cycle, faults, stats: shared.stats };
}
