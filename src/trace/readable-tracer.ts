import { US_PER_MS, US_PER_SECOND } from '../foundation/time.js';
import type { TraceEvent, TraceLayer, Tracer } from './tracer.js';

/** What to print beyond state changes, notes, stalls and whatever messages are being traced. */
export interface TraceFilter {
  /** All of them if undefined. */
  readonly layers?: readonly TraceLayer[];
  /** Buffer hand-overs, frames and clock anchors. */
  readonly buffers?: boolean;
}

const seconds = (us: number): string => (us / US_PER_SECOND).toFixed(3);
const milliseconds = (us: number): string => `${(us / US_PER_MS).toFixed(2)} ms`;

/** Events as aligned lines. */
export function readableTracer(
  elapsedUs: () => number,
  { layers, buffers }: TraceFilter,
  print: (line: string) => void,
): Tracer {
  return (event) => {
    if (!buffers && (event.event === 'buffer' || event.event === 'frame' || event.event === 'clock')) return;
    if (layers && !layers.includes(event.layer)) return;
    print(`${seconds(elapsedUs()).padStart(7)} ${event.layer.padEnd(11)} ${event.id.padEnd(26)} ${describe(event)}`);
  };
}

function describe(event: TraceEvent): string {
  switch (event.event) {
    case 'state':
      return `${event.from} -> ${event.to}`;
    case 'note':
      return event.text;
    case 'stall':
      return `stall (${event.cause}): ${event.text}`;
    case 'buffer': {
      const content = event.timeUs === undefined ? '' : `, holding ${seconds(event.timeUs)}`;
      return `${event.port} buffer ${event.buffer}: ${event.from} -> ${event.to}${content}`;
    }
    case 'frame': {
      const outcome = event.outcome === 'shown' ? 'shown' : `dropped (${event.outcome})`;
      const lateness =
        event.lateUs === undefined
          ? ''
          : `, ${milliseconds(Math.abs(event.lateUs))} ${event.lateUs < 0 ? 'before' : 'after'} its time`;
      return `frame ${seconds(event.timeUs)} ${outcome}${lateness}`;
    }
    case 'clock': {
      const step = event.stepUs === undefined ? '' : `, moved by ${milliseconds(event.stepUs)}`;
      return `clock at ${seconds(event.timeUs)}, rate ${event.rate}${step}`;
    }
    case 'message':
      return `message ${event.what} waited ${milliseconds(event.waitUs)}, ran ${milliseconds(event.runUs)}`;
  }
}
