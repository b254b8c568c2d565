import { MediaError } from '../../foundation/errors.js';
import { koffi, loadLibrary, type Handle } from '../native-library.js';

export const ContextState = { READY: 4, FAILED: 5 } as const;
export const StreamState = { READY: 2, FAILED: 3 } as const;
export const OPERATION_RUNNING = 0;
export const CONTEXT_NO_AUTOSPAWN = 1;
export const STREAM_START_CORKED = 1;
export const STREAM_ADJUST_LATENCY = 0x2000;
export const SAMPLE_FLOAT32LE = 5;

/** The start of pa_timing_info. `seconds` and `microseconds` are the wall-clock time at which it was true. */
export interface TimingInfo {
  readonly seconds: number;
  readonly microseconds: number;
  readonly sinkUs: number;
  readonly playing: number;
  readonly readIndexBytes: number;
}

const timingInfo = koffi.struct({
  seconds: 'long',
  microseconds: 'long',
  synchronizedClocks: 'int',
  sinkUs: 'uint64',
  sourceUs: 'uint64',
  transportUs: 'uint64',
  playing: 'int',
  writeIndexCorrupt: 'int',
  writeIndexBytes: 'int64',
  readIndexCorrupt: 'int',
  readIndexBytes: 'int64',
});

export interface LibPulse {
  newMainloop(): Handle;
  mainloopApi(mainloop: Handle): Handle;
  iterate(mainloop: Handle, block: 0, result: null): number;
  freeMainloop(mainloop: Handle): void;
  newContext(api: Handle, name: string): Handle;
  connect(context: Handle, server: null, flags: number, spawnApi: null): number;
  contextState(context: Handle): number;
  contextError(context: Handle): number;
  describeError(code: number): string;
  disconnect(context: Handle): void;
  unrefContext(context: Handle): void;
  newStream(context: Handle, name: string, sampleSpec: Uint32Array, channelMap: null): Handle | null;
  connectPlayback(
    stream: Handle,
    device: null,
    attributes: Uint32Array,
    flags: number,
    volume: null,
    sync: null,
  ): number;
  streamState(stream: Handle): number;
  write(stream: Handle, data: Float32Array, sizeBytes: number, free: null, offset: 0, seek: 0): number;
  cork(stream: Handle, corked: number, callback: null, data: null): Handle | null;
  updateTiming(stream: Handle, callback: null, data: null): Handle | null;
  timing(stream: Handle): TimingInfo | undefined;
  disconnectStream(stream: Handle): number;
  unrefStream(stream: Handle): void;
  operationState(operation: Handle): number;
  unrefOperation(operation: Handle): void;
}

/** The asynchronous API: unlike libpulse-simple it can pause, and never blocks. */
export function loadLibPulse(): LibPulse {
  const library = loadLibrary({ linux: 'libpulse.so.0', darwin: 'libpulse.0.dylib' });
  if (!library) throw new MediaError('unavailable', 'libpulse is not installed');
  const timingPointer = library.func('void *pa_stream_get_timing_info(void *)') as (stream: Handle) => Handle | null;
  return {
    newMainloop: library.func('void *pa_mainloop_new()'),
    mainloopApi: library.func('void *pa_mainloop_get_api(void *)'),
    iterate: library.func('int pa_mainloop_iterate(void *, int, void *)'),
    freeMainloop: library.func('void pa_mainloop_free(void *)'),
    newContext: library.func('void *pa_context_new(void *, const char *)'),
    connect: library.func('int pa_context_connect(void *, void *, int, void *)'),
    contextState: library.func('int pa_context_get_state(void *)'),
    contextError: library.func('int pa_context_errno(void *)'),
    describeError: library.func('const char *pa_strerror(int)'),
    disconnect: library.func('void pa_context_disconnect(void *)'),
    unrefContext: library.func('void pa_context_unref(void *)'),
    newStream: library.func('void *pa_stream_new(void *, const char *, void *, void *)'),
    connectPlayback: library.func('int pa_stream_connect_playback(void *, void *, void *, int, void *, void *)'),
    streamState: library.func('int pa_stream_get_state(void *)'),
    write: library.func('int pa_stream_write(void *, void *, size_t, void *, int64, int)'),
    cork: library.func('void *pa_stream_cork(void *, int, void *, void *)'),
    updateTiming: library.func('void *pa_stream_update_timing_info(void *, void *, void *)'),
    timing(stream) {
      const pointer = timingPointer(stream);
      return pointer ? (koffi.decode(pointer, timingInfo) as TimingInfo) : undefined;
    },
    disconnectStream: library.func('int pa_stream_disconnect(void *)'),
    unrefStream: library.func('void pa_stream_unref(void *)'),
    operationState: library.func('int pa_operation_get_state(void *)'),
    unrefOperation: library.func('void pa_operation_unref(void *)'),
  };
}
