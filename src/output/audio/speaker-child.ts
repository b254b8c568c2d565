/**
 * The process that holds `speaker`, which aborts whoever loads it on a machine with no sound card.
 * Takes a sample rate as its argument, and 16-bit stereo on stdin. Prints a line once the device is open and after
 * each write to it: the frames written so far, and the time.
 */
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Writable } from 'node:stream';
import { systemClock } from '../../foundation/clock.js';

const FRAME_BYTES = 4;
const BLOCK_BYTES = 256 * FRAME_BYTES;

type SpeakerConstructor = new (format: { channels: number; bitDepth: number; sampleRate: number }) => Writable;

// Closing the device would play out its half second; dying silences it at once.
const die = (): boolean => process.kill(process.pid, 'SIGKILL');
process.on('uncaughtException', die);

const Speaker = createRequire(import.meta.url)('speaker') as SpeakerConstructor;
const speaker = new Speaker({ channels: 2, bitDepth: 16, sampleRate: Number(process.argv[2]) });
let writtenFrames = 0;
let partialFrame = Buffer.alloc(0);

function play(block: Buffer): void {
  speaker.write(block, (error) => {
    if (error) die();
    writtenFrames += block.length / FRAME_BYTES;
    writeSync(1, `${writtenFrames} ${systemClock.nowUs()}\n`);
  });
}

// An empty write opens the device.
play(Buffer.alloc(0));
process.stdin.on('end', die).on('data', (chunk: Buffer) => {
  const bytes = Buffer.concat([partialFrame, chunk]);
  const wholeBytes = bytes.length - (bytes.length % FRAME_BYTES);
  for (let start = 0; start < wholeBytes; start += BLOCK_BYTES)
    play(bytes.subarray(start, Math.min(start + BLOCK_BYTES, wholeBytes)));
  partialFrame = bytes.subarray(wholeBytes);
});
