import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MediaCodecList } from '../../../src/codec/list/media-codec-list.js';
import { scratchPath } from '../../support/fixtures.js';

export const root = (body) => `<MediaCodecs>${body}</MediaCodecs>`;
export const decoders = (body) => `<Decoders>${body}</Decoders>`;

/** Writes a media_codecs.xml, and `media_codecs_KEY.xml` beside it for each of `others`. */
export function writeSet(contents, others = {}) {
  const path = scratchPath('media_codecs.xml');
  writeFileSync(path, contents);
  for (const [key, text] of Object.entries(others)) writeFileSync(join(dirname(path), `media_codecs_${key}.xml`), text);
  return path;
}

export const load = async (body, others?) => MediaCodecList.load(writeSet(root(body), others));

/** Has every element of the grammar. */
export const DEVICE = `<?xml version="1.0" encoding="utf-8"?>
<!-- Gerät -->
<MediaCodecs>
  <Settings>
    <Setting name="supports-multiple-secure-codecs" value="true" />
    <Domain name="tv" enabled="false" />
    <Variant name="slow-cpu" enabled="false" />
  </Settings>
  <Decoders>
    <MediaCodec name="OMX.vendor.video.decoder.avc.secure" type="video/avc">
      <Quirk name="requires-allocate-on-input-ports" />
      <Limit name="size" min="64x64" max="4096x2160" />
      <Limit name="alignment" value="2x2" />
      <Limit name="block-size" value="16x16" />
      <Limit name="blocks-per-second" min="1" max="1958400" />
      <Limit name="bitrate" range="1-100000000" />
      <Feature name="secure-playback" required="true" />
    </MediaCodec>
    <MediaCodec name="OMX.google.h264.decoder" type="video/avc" variant="slow-cpu,!slow-cpu">
      <Alias name="plain-avc" />
      <Attribute name="software-codec" />
      <Variant name="!slow-cpu">
        <Limit name="size" min="2x2" max="320x240" />
      </Variant>
    </MediaCodec>
    <MediaCodec name="OMX.google.mpeg2.decoder" type="video/mpeg2" domain="tv" />
    <MediaCodec name="c2.android.aac.decoder" rank="8" minsdk="21">
      <Type name="audio/mp4a-latm">
        <Limit name="sample-rate" ranges="8000,44100-48000" />
      </Type>
    </MediaCodec>
  </Decoders>
  <Encoders>
    <MediaCodec name="OMX.vendor.video.encoder.avc" type="video/avc">
      <Mapping name="qp" kind="param" value="vendor.qp" />
      <Tuning name="floor" value="4" />
    </MediaCodec>
    <MediaCodec name="OMX.vendor.video.encoder.avc" update="true" rank="300" />
  </Encoders>
  <Include href="media_codecs_extra.xml" />
</MediaCodecs>
`;
