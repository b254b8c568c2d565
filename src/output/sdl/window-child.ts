/** The process that holds the window. It ends when its channel to SdlSurface closes. */
import { Socket, type OnReadOpts, type SocketConstructorOpts } from 'node:net';
import { describeError } from '../../foundation/errors.js';
import { VideoWindow } from './video-window.js';
import { RequestReader, WINDOW_DESCRIPTOR, type WindowReport } from './window-protocol.js';

const EVENT_INTERVAL_MS = 10;

const chunk = Buffer.alloc(1024 * 1024);
const requests = new RequestReader((request, picture) => window.handle(request, picture));
// Reading into one fixed buffer costs a third of what a stream's chunks do.
const options: SocketConstructorOpts & { onread: OnReadOpts } = {
  fd: WINDOW_DESCRIPTOR,
  onread: {
    buffer: chunk,
    callback: (sizeBytes) => {
      requests.push(chunk.subarray(0, sizeBytes));
      return true;
    },
  },
};
const channel = new Socket(options);
const report = (message: WindowReport): void => void channel.write(`${JSON.stringify(message)}\n`);
// The exit handlers of graphics drivers can hang.
const die = (): boolean => process.kill(process.pid, 'SIGKILL');
channel.on('end', die).on('error', die).resume();
process.on('uncaughtException', (error) => report({ what: 'failed', text: describeError(error) }));

const window = new VideoWindow(report);
setInterval(() => window.handleEvents(), EVENT_INTERVAL_MS);
