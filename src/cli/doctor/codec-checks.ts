import { servingComponent } from '../../codec/list/android-names.js';
import { MediaCodecList } from '../../codec/list/media-codec-list.js';
import { findFfmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { describeError } from '../../foundation/errors.js';
import { FFMPEG_REMEDY, fromMessage, works, type CheckOptions, type Finding } from './finding.js';

export async function* checkFfmpeg(): AsyncIterable<Finding> {
  yield await findFfmpeg().then(
    ({ version, path }) => works('ffmpeg', `${version} at ${path}`),
    (error: unknown) => fromMessage('ffmpeg', 'problem', describeError(error), FFMPEG_REMEDY),
  );
}

/** Those that cannot run are told once for each reason. */
export async function* checkComponents({ codecsXml }: CheckOptions): AsyncIterable<Finding> {
  const list = MediaCodecList.load(codecsXml);
  for (const warning of list.warnings) yield fromMessage('codec list', 'absent', warning, 'correct that line');
  // A plugin's fault is also the reason in its status.
  const master = list.createMaster(() => undefined);
  const usable = { decoders: 0, encoders: 0 };
  const unusable = new Map<string, string[]>();
  for (const { name, encoder } of list.codecs) {
    const { status } = await servingComponent(master, name);
    if (status?.available) usable[encoder ? 'encoders' : 'decoders']++;
    else if (status) unusable.set(status.reason, [...(unusable.get(status.reason) ?? []), name]);
  }
  const detail = `${usable.decoders} decoders and ${usable.encoders} encoders can run, from ${list.path}`;
  yield usable.decoders > 0
    ? works('components', detail)
    : { name: 'components', status: 'problem', detail, remedy: 'acodec list-codecs --all tells why' };
  for (const [reason, names] of unusable) {
    const finding = fromMessage('components', 'absent', reason, 'acodec list-codecs tells more');
    yield {
      ...finding,
      detail: `${names.length > 2 ? names.length : names.join(' and ')} cannot run: ${finding.detail}`,
    };
  }
}
