import { hasStoppedChild } from '../../foundation/work-probe.js';
import { allAreWith, type CodecSnapshot } from './codec-snapshot.js';
import type { CodecPorts } from './codec-ports.js';
import { PATIENCE_US, type StallCause } from './stall.js';

/** More than reordering and a decoder's threads account for. */
const OVERDUE_US = 2_000_000;

/** What will have been the likely cause, if nothing moves for `patienceUs`. */
export interface Suspicion {
  readonly cause: StallCause;
  readonly finding: string;
  readonly patienceUs: number;
  /** Input that is only swallowed is no sign of life. */
  readonly onlyOutputCounts?: boolean;
}

export function unansweredCommand(command: string, patienceUs: number = PATIENCE_US.component): Suspicion {
  return { ...againstComponent('component-ignores-command', `the component does not complete ${command}`), patienceUs };
}

/**
 * Whether an executing component owes output. While the client or the Surface holds any output buffer it does not, for
 * it may need that very one: this is why a pause, or a frame that waits for its time, is no stall.
 */
export function suspectComponent({ buffers }: CodecSnapshot, { flow, ended }: CodecPorts): Suspicion | undefined {
  if (ended.output || !allAreWith(buffers.output, 'COMPONENT')) return undefined;
  // Behind a pipe, input is taken long after the end. A still stretch of a screen recording looks the same from here.
  if (flow.leadUs > OVERDUE_US && hasStoppedChild()) {
    const finding = 'the component gives no output, likely because its process has been stopped';
    return { ...againstComponent('component-silent', finding), onlyOutputCounts: true };
  }
  if (allAreWith(buffers.input, 'COMPONENT')) {
    const holds = `the component holds all ${buffers.input.length} input buffers`;
    if (flow.framesOut > 0 || flow.packetsIn > buffers.input.length) {
      return againstComponent('component-holds-inputs', `${holds}, and likely has hung`);
    }
    const finding = `${holds}, and likely needs more packets for its first frame than its port has buffers`;
    return { cause: 'component-holds-inputs', finding, patienceUs: PATIENCE_US.firstPacket };
  }
  return ended.input ? againstComponent('component-silent', 'the component does not finish the stream') : undefined;
}

/** For a client that is waiting for output: whether it is the one that holds things up. */
export function suspectClient({ buffers }: CodecSnapshot): Suspicion | undefined {
  if (allAreWith(buffers.output, 'DOWNSTREAM', 'NATIVE_WINDOW')) {
    const holder = allAreWith(buffers.output, 'NATIVE_WINDOW') ? 'the Surface' : 'the client';
    const finding = `${holder} holds all ${buffers.output.length} output buffers, so nothing can be decoded`;
    return { cause: 'client-holds-outputs', finding, patienceUs: PATIENCE_US.client };
  }
  if (!allAreWith(buffers.input, 'UPSTREAM')) return undefined;
  const finding = 'the source is starved, and no packet comes to fill the input buffers';
  return { cause: 'starved-source', finding, patienceUs: PATIENCE_US.source };
}

function againstComponent(cause: StallCause, finding: string): Suspicion {
  return { cause, finding, patienceUs: PATIENCE_US.component };
}
