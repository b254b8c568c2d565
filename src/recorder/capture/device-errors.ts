import { MediaError } from '../../foundation/errors.js';
import type { CapturePlatform, DeviceKind } from './capture-platform.js';
import type { CaptureFailure } from './capture-process.js';

const NOT_PERMITTED = /permission denied|not permitted|not authorized|access (is )?denied|authorization required/i;
const BUSY = /resource busy|already in use|in use by|could not run (graph|filter)/i;
const MISSING = /no such (file|device|entity|process)|could not find|not found|invalid .*device index|unknown pcm/i;
const NO_DRIVER = /unknown input format:? '?(\w+)/i;
const SEE_LIST = 'acodec list-devices shows what there is';

/** As messages name a device. An `id` that is undefined is the default's. */
export function deviceLabel(kind: DeviceKind, id: string | undefined): string {
  return id === undefined ? `the ${kind}` : `the ${kind} ${id}`;
}

export function noDevice(kind: DeviceKind, id: string | undefined): MediaError {
  const problem = id === undefined ? `no ${kind} was found` : `the ${kind} ${id} was not found`;
  return new MediaError('unavailable', `${problem} (${SEE_LIST})`);
}

/** Tells from ffmpeg's log why a device did not open, and what to do. */
export function openError(
  platform: CapturePlatform,
  kind: DeviceKind,
  id: string | undefined,
  { cause, log }: CaptureFailure,
): MediaError {
  const device = deviceLabel(kind, id);
  const unavailable = (message: string): MediaError => new MediaError('unavailable', message);
  const driver = NO_DRIVER.exec(log)?.[1];
  if (driver) return unavailable(`this ffmpeg has no ${driver} input; install a full build of ffmpeg`);
  if (NOT_PERMITTED.test(log)) return unavailable(`${device} may not be used; ${platform.accessRemedy(kind)}`);
  if (BUSY.test(log)) return unavailable(`${device} is busy; close the program that is using it`);
  if (MISSING.test(log)) return noDevice(kind, id);
  return unavailable(`${device} cannot be opened: ${cause.replace(/^ffmpeg stopped: |\.$/g, '')} (${SEE_LIST})`);
}

export function lostError(label: string, failure: CaptureFailure | undefined): MediaError {
  const wasUnplugged = failure === undefined || /no such device/i.test(failure.log);
  return new MediaError('io', wasUnplugged ? `${label} was disconnected` : `${label} failed: ${failure.cause}`);
}
