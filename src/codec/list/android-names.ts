import type { OMXMaster } from '../../omx/omx-master.js';
import type { ComponentStatus } from '../../omx/omx-plugin.js';

const SOFT_CODECS = 'aac flac g711.alaw g711.mlaw gsm mp3 raw vorbis'.split(' ');
const FFMPEG_CODECS = 'amrnb amrwb av1 h263 h264 hevc mpeg2 mpeg4 opus vp8 vp9'.split(' ');
const FFMPEG_ENCODINGS = 'aac amrnb amrwb av1 h263 h264 hevc mpeg4 opus vp8 vp9'.split(' ');

/** By the end of the name of one of Android's software codecs. */
const COMPONENTS: ReadonlyMap<string, string> = new Map([
  ...SOFT_CODECS.map((codec) => [`${codec}.decoder`, `OMX.acodec.${codec}.decoder`] as const),
  ...FFMPEG_CODECS.map((codec) => [`${codec}.decoder`, `OMX.ffmpeg.${codec}.decoder`] as const),
  ...FFMPEG_ENCODINGS.map((codec) => [`${codec}.encoder`, `OMX.ffmpeg.${codec}.encoder`] as const),
  ['flac.encoder', 'OMX.acodec.flac.encoder'],
  ['avc.encoder', 'OMX.ffmpeg.h264.encoder'],
  ['avc.decoder', 'OMX.ffmpeg.h264.decoder'],
  ['av1-dav1d.decoder', 'OMX.ffmpeg.av1.decoder'],
]);

/** Where it takes several of our components to do all that one of Android's does. */
const UNDERSTUDIES: ReadonlyMap<string, readonly string[]> = new Map([
  ['OMX.ffmpeg.h264.decoder', ['OMX.acodec.h264.decoder']],
  ['OMX.acodec.aac.decoder', ['OMX.ffmpeg.aac.decoder', 'OMX.acodec.aac.core.decoder']],
]);

/** The component that runs under a name: ours for one of Android's software codecs, and otherwise the name itself. */
export function componentFor(name: string): string {
  return COMPONENTS.get(/^(?:OMX\.google|c2\.android)\.(.+)$/.exec(name)?.[1] ?? '') ?? name;
}

/** `componentFor`, and then those that serve under one of Android's names where that one cannot. */
export function componentsFor(name: string): string[] {
  const component = componentFor(name);
  return component === name ? [name] : [component, ...(UNDERSTUDIES.get(component) ?? [])];
}

/** The first of `componentsFor` that can run here, else the first. No status means that no plugin provides it. */
export async function servingComponent(
  master: OMXMaster,
  name: string,
): Promise<{ readonly component: string; readonly status: ComponentStatus | undefined }> {
  const passedOver = [];
  for (const component of componentsFor(name)) {
    const status = await master.statusOf(component);
    if (status?.available) return { component, status };
    passedOver.push({ component, status });
  }
  return passedOver[0]!;
}
