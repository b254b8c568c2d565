// Clause 8: from access units to pictures in output order.
import type { MediaError } from '../../../src/foundation/errors.js';
import { removeEmulationPrevention } from '../../../src/media/codec-config/nal-syntax.js';
import { AvcNalType, avcConfigUnits, avcNalTypeOf, avcSampleUnits } from '../../../src/media/nal-units.js';
import { damaged, isDamage } from '../refusals.js';
import { EntryPoint } from './entry-point.js';
import { OutputOrder, type DecodedPicture } from './output-order.js';
import { ParameterSets } from './parameter-sets.js';
import { PictureOrder } from './picture-order.js';
import { readRecoveryFrameCount } from './recovery-point.js';
import { buildReferenceLists } from './reference-lists.js';
import { ReferenceMarking } from './reference-marking.js';
import { SampleDecoder, type Frame } from './sample-decoder.js';
import { areOfOnePicture, dropsAllReferences, readSliceHeader, SliceType, type SliceHeader } from './slice-header.js';
import { SyntaxReader } from './syntax-reader.js';

interface CurrentPicture {
  /** That of its first slice. */
  readonly header: SliceHeader;
  readonly frame: Frame;
  readonly orderCount: number;
  readonly isShown: boolean;
}

/** What carries over from one picture to the next, until an IDR picture. */
interface Sequence {
  readonly order: PictureOrder;
  readonly marking: ReferenceMarking;
  entry: EntryPoint | undefined;
}

/** Decodes on the calling thread. The pictures that it gives are valid until the next `decode`. */
export class H264Decoder {
  /** What was wrong with the last access unit, and has been concealed. */
  damage: MediaError | undefined;

  private readonly sets = new ParameterSets();
  private readonly output = new OutputOrder();
  private samples: SampleDecoder | undefined;
  /** Undefined until a picture comes at which decoding can start. */
  private sequence: Sequence | undefined;
  private current: CurrentPicture | undefined;
  private recoveryFrameCount: number | undefined;
  /** Of the last reference picture: the best guess at what a damaged picture lacks. */
  private standIn: Frame | undefined;

  constructor(private readonly codecConfig: Uint8Array | undefined) {
    this.flush();
  }

  /** Throws an `unsupported` MediaError if the configuration has parameter sets, and none of them can be used. */
  checkConfiguration(): void {
    const refusals: unknown[] = [];
    for (const id of this.sets.pictureIds) {
      try {
        return this.concealing(() => this.sets.activate(id));
      } catch (error) {
        refusals.push(error);
      }
    }
    if (refusals.length > 0) throw refusals[0];
  }

  /** Gives the pictures that have become due. Throws only an `unsupported` MediaError, after which `drain` works. */
  decode(accessUnit: Uint8Array, timeUs: number): DecodedPicture[] {
    this.damage = this.recoveryFrameCount = undefined;
    for (const unit of avcSampleUnits(accessUnit, this.codecConfig)) this.concealing(() => this.decodeUnit(unit));
    this.finishPicture(timeUs);
    return this.output.takeDue();
  }

  /** Gives all the pictures that are left. */
  drain(): DecodedPicture[] {
    this.output.drain();
    return this.output.takeDue();
  }

  /** Forgets all pictures, as for a seek. Parameter sets stay, but those of the configuration come back. */
  flush(): void {
    this.drain();
    this.sequence = this.current = this.standIn = undefined;
    for (const unit of avcConfigUnits(this.codecConfig)) this.concealing(() => this.sets.add(unit));
  }

  private concealing(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.damage ??= error;
    }
  }

  private decodeUnit(unit: Uint8Array): void {
    switch (avcNalTypeOf(unit)) {
      case AvcNalType.SLICE:
      case AvcNalType.PARTITION_A:
      case AvcNalType.IDR_SLICE:
        return this.decodeSlice(unit);
      case AvcNalType.SPS:
      case AvcNalType.PPS:
        return this.sets.add(unit);
      case AvcNalType.SEI:
        if (!this.sequence) this.recoveryFrameCount ??= readRecoveryFrameCount(unit);
    }
  }

  private decodeSlice(unit: Uint8Array): void {
    const reader = new SyntaxReader(removeEmulationPrevention(unit.subarray(1)), 'a slice header');
    const header = readSliceHeader(unit, reader, this.sets);
    if (header.isRedundant) return;
    const current = (this.current ??= this.beginPicture(header));
    if (!current) return;
    if (!areOfOnePicture(header, current.header)) throw damaged('the slices of a picture disagree');
    const { frame, orderCount } = current;
    const { references } = this.sequence!.marking;
    // A list may well be longer than there are frames, so an empty entry is no sign of damage.
    const lists = buildReferenceLists(header, orderCount, references).map((list) =>
      list.map((entry) => entry ?? references.at(-1) ?? { frame: frame.owner.greyFrame, frameNum: 0, orderCount }),
    );
    frame.owner.decodeSlice(header, lists, reader);
  }

  /** Undefined for a picture that is passed over, because decoding cannot start there. */
  private beginPicture(header: SliceHeader): CurrentPicture | undefined {
    const { widthMbs, heightMbs, allowsFrameNumGaps } = header.parameters.sequence;
    if (this.samples?.widthMbs !== widthMbs || this.samples.heightMbs !== heightMbs) {
      this.samples = this.sequence = this.standIn = undefined;
    }
    if (header.isIdr || !this.sequence) this.sequence = this.beginSequence(header);
    if (!this.sequence) return undefined;
    const { order, marking, entry } = this.sequence;
    if (marking.fillGap(header) && !allowsFrameNumGaps) this.damage ??= damaged('pictures are missing');
    const orderCount = order.next(header);
    const framesInUse = [...this.output.frames, ...marking.references.map(({ frame }) => frame)];
    if (this.standIn) framesInUse.push(this.standIn);
    this.samples ??= new SampleDecoder(widthMbs, heightMbs);
    const frame = this.samples.beginPicture(orderCount, framesInUse);
    return { header, frame, orderCount, isShown: entry?.isSound(header, orderCount) ?? true };
  }

  private beginSequence(header: SliceHeader): Sequence | undefined {
    const framesToGo = header.type === SliceType.I ? 0 : this.recoveryFrameCount;
    if (framesToGo === undefined) return undefined;
    this.output.drain();
    const entry = header.isIdr ? undefined : new EntryPoint(header, framesToGo);
    return { order: new PictureOrder(), marking: new ReferenceMarking(), entry };
  }

  private finishPicture(timeUs: number): void {
    const { current, sequence, output } = this;
    this.current = undefined;
    if (!current || !sequence) return;
    const { header, frame, orderCount } = current;
    if (frame.owner.finishPicture(header.isReference, this.standIn)) this.damage ??= damaged('a picture lacks a part');
    if (header.isReference) {
      sequence.marking.mark(header, frame, orderCount);
      this.standIn = frame;
    }
    const startsAgain = dropsAllReferences(header);
    if (startsAgain) {
      output.drain();
      sequence.entry = undefined;
    }
    if (!current.isShown) return output.skip(timeUs);
    output.add(
      { frame, sequence: header.parameters.sequence, orderCount: startsAgain ? 0 : orderCount, timeUs },
      sequence.marking.references.map((reference) => reference.frame),
    );
  }
}
