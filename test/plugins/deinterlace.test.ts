import { expect, test } from 'vitest';
import { MediaCodecList } from '../../src/codec/list/media-codec-list.js';
import { systemClock as clock } from '../../src/foundation/clock.js';
import { OMXMaster } from '../../src/omx/omx-master.js';
import { MediaPlayer } from '../../src/player/media-player.js';
import { PICTURE } from '../support/clips.js';
import { md5 } from '../support/extractor-checks.js';
import { ffmpeg, fixture } from '../support/fixtures.js';

async function framesOn(request, path) {
  const frames = [];
  const queueFrame = async ({ timeUs, data }) => (frames.push([timeUs, md5(data)]), 'shown');
  const player = new MediaPlayer({
    environment: { clock, master: new OMXMaster() },
    codecList: MediaCodecList.load(),
    untimed: true,
    outputs: { surface: { frameRequest: () => request, queueFrame } },
  });
  player.setDataSource(path);
  await player.prepare();
  player.start();
  await new Promise((resolve, reject) => player.on('completion', resolve).on('error', reject));
  await player.release();
  return frames;
}

test("an interlaced stream reaches a display as ffmpeg's yadif gives it, and a file as it is", async () => {
  const path = fixture('fields.mp4', `${PICTURE} -t 0.8 -vf fps=50,interlace -flags +ildct+ilme -c:v mpeg2video`);
  const reference = (filter) =>
    ffmpeg(`-i ${path} -vf ${filter} -f framemd5 -`)
      .toString()
      .match(/\w{32}$/gm)
      .map((hash, index) => [index * 40_000, hash]);
  expect(reference('yadif')).not.toEqual(reference('null'));
  expect(await framesOn({ deinterlace: true }, path)).toEqual(reference('yadif'));
  expect(await framesOn({}, path)).toEqual(reference('null'));
});
