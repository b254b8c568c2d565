// The WebAssembly half of the decoder, which turns slice data into samples: assembly/index.ts.
import { instantiateWasm } from '../../../src/foundation/wasm.js';
import type { PlaneLayout } from '../../../src/media/decoded-format.js';
import { damaged } from '../refusals.js';
import type { KernelCalls } from './kernel-calls.js';
import { MAX_BYTES_PER_MACROBLOCK } from './limits.js';
import type { PictureParameters } from './picture-parameters.js';
import type { ScalingLists } from './scaling-lists.js';
import type { Crop } from './sequence-parameters.js';
import type { SliceHeader } from './slice-header.js';
import type { SyntaxReader } from './syntax-reader.js';

const MAX_SLICE_HEADER_BYTES = 4096;

/** Room for one picture in the memory of a SampleDecoder. */
export interface Frame {
  readonly owner: SampleDecoder;
  readonly id: number;
  readonly address: number;
}

/** A frame that is kept for others to be predicted from. */
export interface Reference {
  readonly frame: Frame;
  readonly frameNum: number;
  readonly orderCount: number;
  /** Undefined for a short-term reference. */
  readonly longTermIndex?: number;
}

/** Decodes pictures of one size. Its memory is freed with it. */
export class SampleDecoder {
  private readonly kernel = instantiateWasm('h264') as KernelCalls;
  private readonly maxSliceBytes: number;
  /** A slice is put below this address. */
  private readonly sliceTop: number;
  private readonly frames: Frame[] = [];
  private grey: Frame | undefined;
  private scalingLists: ScalingLists | undefined;

  constructor(
    readonly widthMbs: number,
    readonly heightMbs: number,
  ) {
    this.maxSliceBytes = MAX_SLICE_HEADER_BYTES + widthMbs * heightMbs * MAX_BYTES_PER_MACROBLOCK;
    this.sliceTop = this.kernel.setUp(widthMbs, heightMbs, this.maxSliceBytes);
  }

  /** What a picture is predicted from when there is nothing else. */
  get greyFrame(): Frame {
    if (!this.grey) {
      this.grey = this.addFrame();
      this.kernel.paintGrey(this.grey.address);
    }
    return this.grey;
  }

  /** Gives the frame that the picture is decoded into. */
  beginPicture(orderCount: number, framesInUse: readonly Frame[]): Frame {
    const frame = this.frames.find((other) => other !== this.grey && !framesInUse.includes(other)) ?? this.addFrame();
    this.kernel.beginPicture(frame.address, orderCount);
    return frame;
  }

  /** `reader` stands at the slice data. Throws a `malformed` MediaError, but keeps what came well before the fault. */
  decodeSlice(header: SliceHeader, lists: readonly (readonly Reference[])[], reader: SyntaxReader): void {
    const { kernel } = this;
    const { disableIdc, offsetA, offsetB } = header.filtering;
    this.useParameters(header.parameters);
    this.useReferences(header, lists);
    kernel.setFiltering(disableIdc, offsetA, offsetB);
    const rbsp = reader.rbsp.subarray(0, this.maxSliceBytes);
    const target = new Uint8Array(kernel.memory.buffer, this.sliceTop - rbsp.length, rbsp.length);
    target.set(rbsp);
    target.reverse();
    const stopBit = Math.min(reader.stopBit, rbsp.length * 8);
    try {
      kernel.decodeSliceData(reader.position, stopBit, header.firstMacroblock, header.qp, header.cabacInitIdc);
    } catch {
      kernel.abandonSlice();
      throw damaged('the data of a slice is damaged');
    }
  }

  /** Macroblocks that no slice gave are copied from `standIn`. True if there were any. */
  finishPicture(isReference: boolean, standIn: Frame | undefined): boolean {
    return this.kernel.finishPicture(standIn?.address ?? 0, isReference) !== 0;
  }

  /** The stretch of memory that holds a picture, until the next is begun. It starts and ends on a machine word. */
  samplesOf(frame: Frame, { left, top, width, height }: Crop): { data: Uint8Array; planes: PlaneLayout[] } {
    const { kernel } = this;
    const strideBytes = kernel.stride();
    const planes = [1, 2, 2].map((divisor, plane) => ({
      offsetBytes: kernel.planeOffset(plane) + (top * strideBytes + left) / divisor,
      strideBytes,
      rowBytes: width / divisor,
      rows: height / divisor,
    }));
    const sizeBytes = kernel.planeOffset(2) + ((top + height) / 2 + 1) * strideBytes;
    return { data: new Uint8Array(kernel.memory.buffer, frame.address, sizeBytes), planes };
  }

  private addFrame(): Frame {
    const frame = { owner: this, id: this.frames.length, address: this.kernel.addFrame() };
    this.frames.push(frame);
    return frame;
  }

  private useParameters(parameters: PictureParameters): void {
    const { kernel } = this;
    const { isCabac, allows8x8Transform, constrainsIntra, cbQpOffset, crQpOffset, scalingLists, sequence } = parameters;
    kernel.setTools(isCabac, allows8x8Transform, constrainsIntra, sequence.infersDirect8x8, cbQpOffset, crQpOffset);
    if (scalingLists === this.scalingLists) return;
    this.scalingLists = scalingLists;
    new Uint8Array(kernel.memory.buffer).set(scalingLists.flat(), kernel.scalingListsAddress());
    kernel.applyScalingLists();
  }

  private useReferences(header: SliceHeader, lists: readonly (readonly Reference[])[]): void {
    const { kernel } = this;
    const { weightTable: table } = header;
    kernel.setPrediction(header.type, header.isDirectSpatial, lists[0]?.length ?? 0, lists[1]?.length ?? 0);
    kernel.setWeighting(header.weighting, table?.lumaLog2Denominator ?? 0, table?.chromaLog2Denominator ?? 0);
    lists.forEach((references, list) =>
      references.forEach(({ frame, orderCount, longTermIndex }, index) => {
        kernel.setReference(list, index, frame.address, frame.id, orderCount, longTermIndex !== undefined);
        const weights = table?.weights[list]![index];
        weights?.forEach(({ weight, offset }, plane) => kernel.setWeight(list, index, plane, weight, offset));
      }),
    );
  }
}
