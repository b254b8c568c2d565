// The thread that decodes. It works as far ahead as it has input, and room for the pictures.
import { parentPort, workerData } from 'node:worker_threads';
import { toMediaError } from '../../../src/foundation/errors.js';
import { US_PER_SECOND } from '../../../src/foundation/time.js';
import { H264Decoder } from './h264-decoder.js';
import type { DecodedPicture } from './output-order.js';
import { describePicture } from './picture-format.js';
import type { Input, Outcome, Report, Room, WorkerSetup } from './worker-messages.js';

const port = parentPort!;
const { track, run: latestRun } = workerData as WorkerSetup;
const decoder = new H264Decoder(track.codecConfig);
const inputs: Input[] = [];
const rooms: Room[] = [];
let run = 0;
/** They lie in the decoder's memory, so they all have to go before the next packet is decoded. */
let due: DecodedPicture[] = [];
/** Follows those pictures. Until then, the component counts the input as pending. */
let receipt: Report | undefined;
let isOver = false;
let earliestUs = 0;

const report = (message: Report): void => port.postMessage(message);

/** With decoding times, a picture is due when a decoder that waits no longer than it must would let it out. */
function lagUs({ sequence, timeUs }: DecodedPicture): number {
  if (!track.hasDecodeTimes) return 0;
  // Such times start early by that wait, if the container can say so.
  earliestUs = Math.min(earliestUs, timeUs);
  const frameUs = track.frameRate ? US_PER_SECOND / track.frameRate : 0;
  return Math.max(-earliestUs, Math.round((sequence.usability.reorderFrames ?? 0) * frameUs));
}

function send(picture: DecodedPicture, room: Room): void {
  const { data: samples, format } = describePicture(picture, track);
  const data = room.data?.length === samples.length ? room.data : new Uint8Array(new SharedArrayBuffer(samples.length));
  data.set(samples);
  report({ what: 'picture', run, data, format, timeUs: picture.timeUs + lagUs(picture) });
}

function endWith(last: Outcome): void {
  due = decoder.drain();
  receipt = last;
  isOver = true;
}

function take(input: Input): void {
  if (input.run !== run || isOver) return;
  if (input.what === 'end') return endWith({ what: 'ended', run });
  try {
    due = decoder.decode(input.data, input.timeUs);
    receipt = { what: 'decoded', run, damage: decoder.damage?.message };
  } catch (thrown) {
    const { kind, message } = toMediaError(thrown, 'codec');
    endWith({ what: 'failed', run, kind, message });
  }
}

/** Does one piece of work. False if there is none. */
function step(): boolean {
  const wantedRun = Atomics.load(latestRun, 0);
  if (wantedRun !== run) {
    decoder.flush();
    [run, due, receipt, isOver] = [wantedRun, [], undefined, false];
  }
  if (due.length > 0) {
    if (rooms.length === 0) return false;
    send(due.shift()!, rooms.shift()!);
  } else if (receipt) {
    report(receipt);
    receipt = undefined;
  } else {
    if (inputs.length === 0) return false;
    take(inputs.shift()!);
  }
  return true;
}

port.on('message', (message: Input | Room) => {
  if (message.what === 'room') rooms.push(message);
  else inputs.push(message);
  while (step());
});
