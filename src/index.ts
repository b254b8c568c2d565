/** The library. Whatever is exported here is promised for good; docs/library.md and docs/plugins.md describe it. */

export { MediaPlayer, type MediaPlayerEvents, type PlayerOptions, type SeekMode } from './library/media-player.js';
export { MediaRecorder, type CaptureDeviceInfo, type RecorderOptions } from './library/media-recorder.js';
export { MediaCodec, type DecoderOptions } from './library/media-codec.js';
export { MediaCodecList, type MediaCodecInfo } from './library/media-codec-list.js';
export { MediaExtractor, type ExtractorOptions } from './library/media-extractor.js';
export { FlacWriter, MPEG4Writer, WavWriter, WebmWriter } from './library/media-writers.js';
export type { MediaWriter, MediaWriterFactory, WriterSample, WrittenFile } from './library/media-writers.js';
export type { CodecOptions } from './library/codec-options.js';
export type { OutputOptions } from './library/output-path.js';
export type { Track } from './library/tracks.js';
export type { WarningOptions } from './library/warnings.js';

export { MediaError, type MediaErrorKind } from './foundation/errors.js';
export { Mime } from './media/mime.js';
export type { BufferInfo, DequeuedOutput, MediaCodecCallback } from './codec/media-codec.js';
export type { MediaMetadata, SyncSeekMode } from './container/media-extractor.js';
export type { PcmFormat, PictureFormat, PictureGeometry, PlaneLayout } from './media/decoded-format.js';
export type { AudioFormat, MediaFormat, Size, VideoFormat } from './media/media-format.js';
export type { MediaSample, TrackSegment } from './media/media-sample.js';
export type { EncodedFormat, OutputFormat } from './media/output-format.js';
export type { FrameOutcome, FrameRequest, Surface, VideoFrame } from './media/surface.js';

// The plugin interface.
export { BufferFlag, ensureCapacity } from './omx/omx-component.js';
export type {
  CodecObserver,
  ComponentConfig,
  OMXBuffer,
  OMXCommand,
  OMXComponent,
  OMXEvent,
  Port,
  PortDefinition,
} from './omx/omx-component.js';
export type { ComponentContext, ComponentStatus, OMXPlugin } from './omx/omx-plugin.js';
export type { PluginFactory, PluginKit } from './omx/plugin-kit.js';
export { decoderRole, encoderRole } from './omx/roles.js';
export { SimpleSoftOMXComponent, type PortDefinitions } from './omx/simple-soft-omx-component.js';
export { checkCodec, type CheckOptions } from './library/check-codec.js';
export type { ContractReport } from './contract/contract-report.js';
