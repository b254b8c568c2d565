import type { Clock } from '../../foundation/clock.js';
import { MediaError } from '../../foundation/errors.js';
import type { OMXBuffer, Port } from '../../omx/omx-component.js';
import type { Tracer } from '../../trace/tracer.js';

/** US is ACodec. UPSTREAM is the client filling input, DOWNSTREAM the client holding output. */
export type BufferOwner = 'US' | 'COMPONENT' | 'UPSTREAM' | 'DOWNSTREAM' | 'NATIVE_WINDOW';

/** Who has a buffer, and for how long they have had it. */
export interface BufferHolding {
  readonly id: number;
  readonly owner: BufferOwner;
  readonly heldUs: number;
}

/** For each port and owner, who may be handed the buffer next. */
const HAND_OVERS: Readonly<Record<Port, Partial<Record<BufferOwner, readonly BufferOwner[]>>>> = {
  input: { US: ['UPSTREAM', 'COMPONENT'], UPSTREAM: ['US'], COMPONENT: ['US'] },
  output: {
    US: ['COMPONENT', 'DOWNSTREAM'],
    COMPONENT: ['US'],
    DOWNSTREAM: ['US', 'NATIVE_WINDOW'],
    NATIVE_WINDOW: ['US'],
  },
};

/** How the trace names the side of a buffer's life on which it has no owner. */
const UNALLOCATED = 'UNALLOCATED';

/** Who owns each buffer of one codec. Every change of owner passes through here, and an illegal one throws. */
export class BufferLedger {
  private readonly owners: Readonly<Record<Port, Map<OMXBuffer, { owner: BufferOwner; sinceUs: number }>>> = {
    input: new Map(),
    output: new Map(),
  };
  private nextBufferId = 0;

  constructor(
    private readonly clock: Clock,
    private readonly id: string,
    private readonly tracer: Tracer | undefined,
  ) {}

  allocate(port: Port, sizeBytes: number): OMXBuffer {
    const buffer = { id: this.nextBufferId++, data: new Uint8Array(sizeBytes), sizeBytes: 0, timeUs: 0, flags: 0 };
    this.owners[port].set(buffer, { owner: 'US', sinceUs: this.clock.nowUs() });
    this.trace(port, buffer, UNALLOCATED, 'US');
    return buffer;
  }

  free(port: Port, buffer: OMXBuffer): void {
    this.trace(port, buffer, this.ownerOf(port, buffer) ?? UNALLOCATED, UNALLOCATED);
    this.owners[port].delete(buffer);
  }

  handOver(port: Port, buffer: OMXBuffer, from: BufferOwner, to: BufferOwner): void {
    const record = this.owners[port].get(buffer);
    if (record?.owner !== from || !HAND_OVERS[port][from]?.includes(to)) {
      throw new MediaError(
        'invalid-operation',
        `${port} buffer ${buffer.id} cannot go from ${from} to ${to}: its owner is ${record?.owner ?? 'unknown'}`,
      );
    }
    record.owner = to;
    record.sinceUs = this.clock.nowUs();
    this.trace(port, buffer, from, to);
  }

  /** Undefined for a buffer that was freed, or never belonged to this port. */
  ownerOf(port: Port, buffer: OMXBuffer): BufferOwner | undefined {
    return this.owners[port].get(buffer)?.owner;
  }

  buffers(port: Port): OMXBuffer[] {
    return [...this.owners[port].keys()];
  }

  ownedBy(port: Port, ...owners: readonly BufferOwner[]): OMXBuffer[] {
    return this.buffers(port).filter((buffer) => owners.includes(this.ownerOf(port, buffer)!));
  }

  holdings(port: Port): BufferHolding[] {
    const nowUs = this.clock.nowUs();
    return [...this.owners[port]].map(([{ id }, { owner, sinceUs }]) => ({ id, owner, heldUs: nowUs - sinceUs }));
  }

  /** Whether neither the component nor the client holds any buffer. One on display counts as back. */
  get allAreBack(): boolean {
    return (
      this.ownedBy('input', 'COMPONENT', 'UPSTREAM').length +
        this.ownedBy('output', 'COMPONENT', 'DOWNSTREAM').length ===
      0
    );
  }

  private trace(port: Port, buffer: OMXBuffer, from: string, to: string): void {
    this.tracer?.({
      layer: 'ACodec',
      id: this.id,
      event: 'buffer',
      port,
      buffer: buffer.id,
      from,
      to,
      timeUs: buffer.sizeBytes > 0 ? buffer.timeUs : undefined,
    });
  }
}
