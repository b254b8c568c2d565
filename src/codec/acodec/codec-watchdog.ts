import type { Clock } from '../../foundation/clock.js';
import { Watchdog, type Wait } from '../../foundation/watchdog.js';
import type { CodecDirection } from '../../omx/roles.js';
import type { ACodecStateName } from './base-state.js';
import type { CodecPorts } from './codec-ports.js';
import type { CodecSnapshot } from './codec-snapshot.js';
import { suspectClient, suspectComponent, unansweredCommand, type Suspicion } from './stall-rules.js';
import { blamesComponent, diagnose, PATIENCE_US, type Stall } from './stall.js';

/** What the component has been asked for, in each passing state. */
const COMMANDS: Readonly<Partial<Record<ACodecStateName, string>>> = {
  LoadedToIdle: 'the change to Idle',
  IdleToExecuting: 'the change to Executing',
  OutputPortSettingsChanged: 'the change of its output port',
  Flushing: 'the flush',
  ExecutingToIdle: 'the change to Idle',
  IdleToLoaded: 'the change to Loaded',
};

/** The call into the OMX node that has not returned yet. */
export type NodeCall = 'allocate' | 'configure' | 'destroy';

export interface WatchedCodec {
  readonly snapshot: CodecSnapshot;
  readonly configured: { readonly ports: CodecPorts; readonly direction: CodecDirection } | undefined;
  readonly nodeCall: NodeCall | undefined;
  readonly hasFailed: boolean;
  /** Grows with each state entered and each call into the node. */
  readonly steps: number;
  /** The client is blocked in, or polling, `dequeueOutputBuffer`. */
  takeClientWait(): boolean;
  onStall(stall: Stall, isFatal: boolean): void;
}

/** Watches one ACodec. It runs only for as long as somebody owes something, so a paused player has no timer. */
export function codecWatchdog(clock: Clock, codec: WatchedCodec): Watchdog {
  return new Watchdog(clock, (): Wait | 'rest' => {
    const suspicion = suspect(codec);
    if (!suspicion) return 'rest';
    const { cause, finding, patienceUs, onlyOutputCounts } = suspicion;
    const { framesOut, inputsReturned } = codec.configured?.ports.flow ?? {};
    // A take cannot go on in another encoder, so it is for the recorder to say when to give one up.
    const isEncoding = codec.configured?.direction === 'encoder' && cause !== 'component-ignores-command';
    return {
      progress: [cause, codec.steps, framesOut, onlyOutputCounts ?? inputsReturned].join(),
      patienceUs,
      needsCpu: blamesComponent(cause),
      onStall: () => codec.onStall(diagnose(cause, finding, codec.snapshot), blamesComponent(cause) && !isEncoding),
    };
  });
}

function suspect(codec: WatchedCodec): Suspicion | undefined {
  const { snapshot, configured, nodeCall } = codec;
  if (nodeCall === 'destroy') return unansweredCommand('its release', PATIENCE_US.setup);
  if (codec.hasFailed || !configured) return undefined;
  // An encoder tries out hardware while it is configured, with time limits of its own.
  if (nodeCall === 'configure' && configured.direction === 'decoder') {
    return unansweredCommand('its configuration', PATIENCE_US.setup);
  }
  if (snapshot.acodecState === 'Executing') {
    const clientWaits = codec.takeClientWait() && !configured.ports.ended.output;
    return suspectComponent(snapshot, configured.ports) ?? (clientWaits ? suspectClient(snapshot) : undefined);
  }
  // A paused player may hold the pictures of the old size for as long as it likes.
  const awaitsClient =
    snapshot.acodecState === 'OutputPortSettingsChanged' &&
    snapshot.buffers.output.some(({ owner }) => owner === 'DOWNSTREAM' || owner === 'NATIVE_WINDOW');
  const command = COMMANDS[snapshot.acodecState];
  return command && !awaitsClient ? unansweredCommand(command) : undefined;
}
