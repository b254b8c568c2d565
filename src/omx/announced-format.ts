import type { OutputFormat } from '../media/output-format.js';

type Fields = Readonly<Record<string, unknown>>;

const fieldsOf = (value: unknown): Fields => Object(value) as Fields;
const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) > 0;
const isSize = (value: unknown): boolean => isCount(fieldsOf(value).width) && isCount(fieldsOf(value).height);
const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;
const isPlane = (value: unknown): boolean =>
  Number.isInteger(fieldsOf(value).offsetBytes) &&
  ['strideBytes', 'rowBytes', 'rows'].every((name) => isCount(fieldsOf(value)[name]));

const FIELDS: Readonly<Record<OutputFormat['kind'], Readonly<Record<string, (value: unknown) => boolean>>>> = {
  pcm: { sampleRate: isCount, channelCount: isCount },
  picture: {
    width: isCount,
    height: isCount,
    pixelFormat: (value) => typeof value === 'string',
    planes: (value) => Array.isArray(value) && value.length > 0 && value.every(isPlane),
    sourceSize: isSize,
    pixelAspect: (value) => Number(value) > 0,
    orientation: (value) => Number.isInteger(fieldsOf(value).rotationDegrees),
    color: isObject,
  },
  encoded: { track: isObject },
};

/** What is wrong with the format that a component in `role` announces, reading on from the component's name. */
export function announcementFault(role: string, format: unknown): string | undefined {
  const due = /^\w+_encoder\./.test(role) ? 'encoded' : role.startsWith('video_') ? 'picture' : 'pcm';
  const fields = fieldsOf(format);
  if (fields.kind !== due) return `announced a format of kind ${String(fields.kind)}, not ${due}`;
  const wrong = Object.entries(FIELDS[due]).find(([name, isRight]) => !isRight(fields[name]))?.[0];
  return wrong && `announced a ${due} format with no valid ${wrong}`;
}
