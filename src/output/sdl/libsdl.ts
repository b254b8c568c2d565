import type Koffi from 'koffi';
import { MediaError } from '../../foundation/errors.js';
import { koffi, loadLibrary, type Handle } from '../native-library.js';

export const Subsystem = { AUDIO: 0x10, VIDEO: 0x20 } as const;
/** SDL falls back on these when it finds no display or sound device, and they show and play nothing. */
const EMPTY_DRIVERS = ['offscreen', 'dummy', 'evdev', 'disk'];

/** x, y, width and height. */
type Rect = Int32Array;

interface AudioSpec {
  readonly sampleRate: number;
  readonly format: number;
  readonly channelCount: number;
  readonly blockFrames: number;
}

const audioSpec = koffi.struct({
  sampleRate: 'int',
  format: 'uint16',
  channelCount: 'uint8',
  silence: 'uint8',
  blockFrames: 'uint16',
  padding: 'uint16',
  sizeBytes: 'uint32',
  callback: 'void *',
  userData: 'void *',
});

export interface LibSdl {
  init(subsystem: number): number;
  error(): string;
  setHint(name: string, value: string): number;
  videoDriver(): string;
  audioDriver(): string;

  usableBounds(display: number, bounds: Rect): number;
  createWindow(title: string, x: number, y: number, width: number, height: number, flags: number): Handle | null;
  showWindow(window: Handle): void;
  setWindowTitle(window: Handle, title: string): void;
  destroyWindow(window: Handle): void;
  setFullScreen(window: Handle, flags: number): number;
  windowFlags(window: Handle): number;
  showCursor(shown: number): number;
  pollEvent(event: Buffer): number;

  createRenderer(window: Handle, driver: -1, flags: number): Handle | null;
  destroyRenderer(renderer: Handle): void;
  outputSize(renderer: Handle, width: Int32Array, height: Int32Array): number;
  setYuvMode(mode: number): void;
  createTexture(renderer: Handle, format: number, access: number, width: number, height: number): Handle | null;
  destroyTexture(texture: Handle): void;
  setBlendMode(texture: Handle, mode: number): number;
  updateTexture(texture: Handle, area: null, pixels: Uint8Array, strideBytes: number): number;
  updateYuvTexture(texture: Handle, area: null, ...planesAndStrides: (Uint8Array | number)[]): number;
  setDrawColor(renderer: Handle, red: number, green: number, blue: number, alpha: number): number;
  clear(renderer: Handle): number;
  copy(renderer: Handle, texture: Handle, from: null, to: Rect, degrees: number, centre: null, flip: number): number;
  present(renderer: Handle): void;

  /** On another thread, since a device can take seconds. The number is 0 if it failed. */
  openAudio(spec: AudioSpec): Promise<number>;
  closeAudio(device: number): Promise<unknown>;
  pauseAudio(device: number, paused: number): void;
  audioStatus(device: number): number;
  queueAudio(device: number, samples: Float32Array, sizeBytes: number): number;
  queuedAudioBytes(device: number): number;
  clearQueuedAudio(device: number): void;
}

/** Loads SDL2 and starts one of its subsystems. Throws an `unavailable` MediaError if either cannot be had. */
export function startSdl(subsystem: number): LibSdl {
  const library = loadLibrary({ linux: 'libSDL2-2.0.so.0', darwin: 'libSDL2-2.0.0.dylib', win32: 'SDL2.dll' });
  if (!library) throw new MediaError('unavailable', 'SDL2 is not installed; add libsdl2-2.0-0 (apt) or sdl2 (brew)');
  const sdl = bind(library);
  // SDL would take over SIGINT and SIGTERM.
  sdl.setHint('SDL_NO_SIGNAL_HANDLERS', '1');
  const isVideo = subsystem === Subsystem.VIDEO;
  if (!isVideo) silenceAlsa(library);
  const driver = sdl.init(subsystem) === 0 ? sdl[isVideo ? 'videoDriver' : 'audioDriver']() : undefined;
  const isChosen = process.env[isVideo ? 'SDL_VIDEODRIVER' : 'SDL_AUDIODRIVER'] === driver;
  if (driver !== undefined && (isChosen || !EMPTY_DRIVERS.includes(driver))) return sdl;
  throw new MediaError(
    'unavailable',
    isVideo ? 'there is no display for a window; set DISPLAY, or choose another --vo' : 'SDL finds no sound device',
  );
}

/** ALSA prints its search for a card over the picture. Any function that ignores its arguments will do as a handler. */
function silenceAlsa(sdl: Koffi.IKoffiLib): void {
  const setHandler = loadLibrary({ linux: 'libasound.so.2' })?.func('int snd_lib_error_set_handler(void *)');
  setHandler?.(sdl.symbol('SDL_GetTicks', 'uint8'));
}

function bind(library: Koffi.IKoffiLib): LibSdl {
  const offThread =
    (call: Koffi.KoffiFunction) =>
    (...args: unknown[]): Promise<number> =>
      new Promise((resolve) => void call.async(...args, (_: unknown, result?: number) => resolve(result ?? 0)));
  const openAudio = offThread(
    library.func('SDL_OpenAudioDevice', 'uint32', ['void *', 'int', koffi.pointer(audioSpec), 'void *', 'int']),
  );
  return {
    init: library.func('int SDL_InitSubSystem(uint32)'),
    error: library.func('const char *SDL_GetError()'),
    setHint: library.func('int SDL_SetHint(const char *, const char *)'),
    videoDriver: library.func('const char *SDL_GetCurrentVideoDriver()'),
    audioDriver: library.func('const char *SDL_GetCurrentAudioDriver()'),
    usableBounds: library.func('int SDL_GetDisplayUsableBounds(int, void *)'),
    createWindow: library.func('void *SDL_CreateWindow(const char *, int, int, int, int, uint32)'),
    showWindow: library.func('void SDL_ShowWindow(void *)'),
    setWindowTitle: library.func('void SDL_SetWindowTitle(void *, const char *)'),
    destroyWindow: library.func('void SDL_DestroyWindow(void *)'),
    setFullScreen: library.func('int SDL_SetWindowFullscreen(void *, uint32)'),
    windowFlags: library.func('uint32 SDL_GetWindowFlags(void *)'),
    showCursor: library.func('int SDL_ShowCursor(int)'),
    pollEvent: library.func('int SDL_PollEvent(void *)'),
    createRenderer: library.func('void *SDL_CreateRenderer(void *, int, uint32)'),
    destroyRenderer: library.func('void SDL_DestroyRenderer(void *)'),
    outputSize: library.func('int SDL_GetRendererOutputSize(void *, void *, void *)'),
    setYuvMode: library.func('void SDL_SetYUVConversionMode(int)'),
    createTexture: library.func('void *SDL_CreateTexture(void *, uint32, int, int, int)'),
    destroyTexture: library.func('void SDL_DestroyTexture(void *)'),
    setBlendMode: library.func('int SDL_SetTextureBlendMode(void *, int)'),
    updateTexture: library.func('int SDL_UpdateTexture(void *, void *, void *, int)'),
    updateYuvTexture: library.func('int SDL_UpdateYUVTexture(void *, void *, void *, int, void *, int, void *, int)'),
    setDrawColor: library.func('int SDL_SetRenderDrawColor(void *, uint8, uint8, uint8, uint8)'),
    clear: library.func('int SDL_RenderClear(void *)'),
    copy: library.func('int SDL_RenderCopyEx(void *, void *, void *, void *, double, void *, int)'),
    present: library.func('void SDL_RenderPresent(void *)'),
    openAudio: (spec) =>
      openAudio(null, 0, { ...spec, silence: 0, padding: 0, sizeBytes: 0, callback: null, userData: null }, null, 0),
    closeAudio: offThread(library.func('void SDL_CloseAudioDevice(uint32)')),
    pauseAudio: library.func('void SDL_PauseAudioDevice(uint32, int)'),
    audioStatus: library.func('int SDL_GetAudioDeviceStatus(uint32)'),
    queueAudio: library.func('int SDL_QueueAudio(uint32, void *, uint32)'),
    queuedAudioBytes: library.func('uint32 SDL_GetQueuedAudioSize(uint32)'),
    clearQueuedAudio: library.func('void SDL_ClearQueuedAudio(uint32)'),
  };
}
