import type { MediaError } from '../../foundation/errors.js';
import type { MediaFormat } from '../../media/media-format.js';
import type { FrameOutcome, Surface } from '../../media/surface.js';
import type { OMXBuffer, OMXEvent, Port } from '../../omx/omx-component.js';
import type { OMXNode } from '../../omx/omx-node.js';
import type { CodecDirection } from '../../omx/roles.js';

export interface CodecSetup {
  readonly direction: CodecDirection;
  /** Of the coded side: what a decoder takes, or what an encoder is to make. */
  readonly format: MediaFormat;
  readonly surface?: Surface;
}

/** What MediaCodec asks of ACodec. */
export type ACodecCommand =
  | { readonly what: 'allocateComponent'; readonly name: string }
  | ({ readonly what: 'configureComponent' } & CodecSetup)
  | { readonly what: 'setSurface'; readonly surface: Surface }
  | { readonly what: 'start' | 'flush' | 'resume' }
  | { readonly what: 'shutdown'; readonly keepComponent: boolean };

/** Buffers that the client gives back, through the buffer channel. */
export type ClientBufferMessage =
  | { readonly what: 'inputFilled'; readonly buffer: OMXBuffer }
  | { readonly what: 'bufferDiscarded'; readonly port: Port; readonly buffer: OMXBuffer }
  | {
      readonly what: 'outputRendered';
      readonly buffer: OMXBuffer;
      readonly onQueued: (outcome: Promise<FrameOutcome>) => void;
    };

export type ACodecMessage =
  | ACodecCommand
  | ClientBufferMessage
  | { readonly what: 'omxEvent'; readonly event: OMXEvent }
  | { readonly what: 'emptyBufferDone' | 'fillBufferDone' | 'windowReleased'; readonly buffer: OMXBuffer }
  | { readonly what: 'nodeAllocated'; readonly node: OMXNode }
  | { readonly what: 'setupFailed'; readonly error: MediaError }
  | { readonly what: 'nodeConfigured' | 'nodeFreed' | 'frameRequestChanged' };

/** What ACodec tells MediaCodec, apart from buffers. */
export type ACodecNotice =
  | { readonly what: 'allocated' | 'configured' | 'started' | 'flushed' | 'stopped' | 'released' }
  /** Allocating, configuring or starting failed, and ACodec is back where it was. */
  | { readonly what: 'refused'; readonly error: MediaError }
  | { readonly what: 'warning'; readonly message: string }
  /** The codec is beyond use, and can only be shut down. */
  | { readonly what: 'error'; readonly error: MediaError };
