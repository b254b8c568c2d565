import { allAreWith, type CodecSnapshot } from './codec-snapshot.js';
import type { CodecPorts } from './codec-ports.js';
import { PATIENCE_US, type StallCause } from './stall.js';

/** What will have been the likely cause, if nothing moves for `patienceUs`. */
export interface Suspicion {
  readonly cause: StallCause;
  readonly finding: string;
  readonly patienceUs: number;
  readonly blamesComponent: boolean;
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
  if (allAreWith(buffers.input, 'COMPONENT')) {
    const neverTookMore = flow.framesOut === 0 && flow.packetsIn <= buffers.input.length;
    const likely = neverTookMore ? 'needs more packets for its first frame than its port has buffers' : 'has hung';
    const finding = `the component holds all ${buffers.input.length} input buffers, and likely ${likely}`;
    return againstComponent('component-holds-inputs', finding);
  }
  if (ended.input) return againstComponent('component-silent', 'the component does not finish the stream');
  if (flow.isOverdue) return againstComponent('component-silent', 'the component takes input and gives no output');
  return undefined;
}

/** For a client that is waiting for output: whether it is the one that holds things up. */
export function suspectClient({ buffers }: CodecSnapshot): Suspicion | undefined {
  const blamesComponent = false;
  if (allAreWith(buffers.output, 'DOWNSTREAM', 'NATIVE_WINDOW')) {
    const finding = `the client or its Surface holds all ${buffers.output.length} output buffers`;
    return { cause: 'client-holds-outputs', finding, patienceUs: PATIENCE_US.client, blamesComponent };
  }
  if (!allAreWith(buffers.input, 'UPSTREAM')) return undefined;
  const finding = 'its source is starved, and no packet has come to fill its input buffers';
  return { cause: 'starved-source', finding, patienceUs: PATIENCE_US.source, blamesComponent };
}

function againstComponent(cause: StallCause, finding: string): Suspicion {
  return { cause, finding, patienceUs: PATIENCE_US.component, blamesComponent: true };
}
