// 7.4.1.2.1: keeping parameter sets until a slice activates them.
import { removeEmulationPrevention } from '../../../src/media/codec-config/nal-syntax.js';
import { AvcNalType, avcNalTypeOf } from '../../../src/media/nal-units.js';
import { damaged } from '../refusals.js';
import { readPictureParameters, readPictureParametersIds, type PictureParameters } from './picture-parameters.js';
import { readSequenceParameters, readSequenceParametersId, type SequenceParameters } from './sequence-parameters.js';
import { SyntaxReader } from './syntax-reader.js';

/** Several times what the longest lists and cycles take. */
const MAX_SET_BYTES = 8192;

interface StoredSet<Parsed> {
  readonly rbsp: Uint8Array;
  parsed?: Parsed;
}

const sequenceReader = (rbsp: Uint8Array): SyntaxReader => new SyntaxReader(rbsp, 'a sequence parameter set');
const pictureReader = (rbsp: Uint8Array): SyntaxReader => new SyntaxReader(rbsp, 'a picture parameter set');

/** A set that is sent again stays the same object, so that nothing has to be derived from it again. */
function store<Parsed>(sets: Map<number, StoredSet<Parsed>>, id: number, rbsp: Uint8Array): void {
  const known = sets.get(id);
  if (!known || Buffer.compare(known.rbsp, rbsp) !== 0) sets.set(id, { rbsp: new Uint8Array(rbsp) });
}

/** A set is read only when it is used: what one that nothing uses asks for does not matter. */
export class ParameterSets {
  private readonly sequences = new Map<number, StoredSet<SequenceParameters>>();
  private readonly pictures = new Map<number, StoredSet<PictureParameters>>();

  get pictureIds(): number[] {
    return [...this.pictures.keys()];
  }

  /** Passes over a NAL unit of any other type. */
  add(unit: Uint8Array): void {
    const type = avcNalTypeOf(unit);
    const rbsp = removeEmulationPrevention(unit.subarray(1, MAX_SET_BYTES));
    if (type === AvcNalType.SPS) store(this.sequences, readSequenceParametersId(sequenceReader(rbsp)), rbsp);
    if (type === AvcNalType.PPS) store(this.pictures, readPictureParametersIds(pictureReader(rbsp)).id, rbsp);
  }

  /** Throws an `unsupported` MediaError that names what this decoder lacks, or a `malformed` one. */
  activate(pictureId: number): PictureParameters {
    const picture = this.pictures.get(pictureId);
    const sequence = picture && this.sequences.get(readPictureParametersIds(pictureReader(picture.rbsp)).sequenceId);
    if (!sequence) throw damaged('a slice refers to a parameter set that is missing');
    sequence.parsed ??= readSequenceParameters(sequenceReader(sequence.rbsp));
    if (picture.parsed?.sequence !== sequence.parsed) {
      picture.parsed = readPictureParameters(pictureReader(picture.rbsp), sequence.parsed);
    }
    return picture.parsed;
  }
}
