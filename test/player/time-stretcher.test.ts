import { expect, test } from 'vitest';
import { TimeStretcher } from '../../src/player/time-stretcher.js';

const RATE = 48_000;

/** Stereo in opposite phase, which a mix-down would turn into silence. */
const stereo = (seconds, level) =>
  Float32Array.from({ length: 2 * RATE * seconds }, (_, at) => (at % 2 ? -1 : 1) * level((at >> 1) / RATE));
const tone = (hertz) => (seconds) => 0.5 * Math.sin(2 * Math.PI * hertz * seconds);

function stretch(input, speed, chunkFrames = 1024, end = 'finish') {
  const stretcher = Object.assign(new TimeStretcher(RATE, 2), { speed });
  const parts = [];
  for (let at = 0; at < input.length; at += 2 * chunkFrames)
    parts.push(stretcher.process(input.subarray(at, at + 2 * chunkFrames)));
  return [...parts, stretcher[end]()].flatMap((part) => [...part]).filter((_, at) => at % 2 === 0);
}

/** The share of the power that lies at one frequency. */
function purity(samples, hertz) {
  const sum = (term) =>
    samples.reduce((total, sample, at) => total + term(sample, (2 * Math.PI * hertz * at) / RATE), 0);
  const atHertz =
    sum((sample, phase) => sample * Math.sin(phase)) ** 2 + sum((sample, phase) => sample * Math.cos(phase)) ** 2;
  return (2 * atHertz) / samples.length / sum((sample) => sample * sample);
}

test.each([0.25, 0.5, 1.1, 2, 4].flatMap((speed) => [60, 1000, 4321].map((hertz) => [speed, hertz])))(
  'at %dx, %d Hz stays pure, and lasts as long as it should',
  (speed, hertz) => {
    const output = stretch(stereo(speed / 2, tone(hertz)), speed);
    expect(Math.abs(output.length - RATE / 2)).toBeLessThanOrEqual(1);
    expect(purity(output.slice(RATE / 10, RATE / 5), hertz)).toBeGreaterThan(0.98);
  },
);

test('the output does not depend on how the input is cut', () => {
  const input = stereo(0.5, (seconds) => Math.sin(3000 * seconds ** 2));
  expect(stretch(input, 1.5, 37)).toEqual(stretch(input, 1.5, RATE));
});

test.each([0.5, 2, 4])('at %dx a note begins within 25 ms of its time', (speed) => {
  const output = stretch(
    stereo(1.5, (seconds) => (seconds < 1 ? 0 : tone(440)(seconds))),
    speed,
  );
  expect(Math.abs(output.findIndex((sample) => Math.abs(sample) > 0.25) / RATE - 1 / speed)).toBeLessThan(0.025);
});

test('going back to the input itself makes no click', () => {
  const input = stereo(0.5, tone(200));
  const output = stretch(input, 1.7, 1024, 'bypass');
  const steepest = (0.5 * 2 * Math.PI * 200) / RATE;
  expect(output.every((sample, at) => Math.abs(sample - (output[at - 1] ?? 0)) < 1.05 * steepest)).toBe(true);
  expect(output.at(-1)).toBe(input.at(-2));
});
