import { formatDuration, formatMediaTime } from '../page/format.js';
import { BoundedMap } from './bounded-map.js';
import { UNALLOCATED } from './rows.js';
import { MAX_FIRST_CODECS, StartUp } from './start-up.js';
import { componentOf, isCodecLayer, type RecordOf, type TraceRecord, type TraceReport } from './trace-record.js';

/** The journeys that are drawn come from among the first few, once the pipeline has filled. */
const KEPT_JOURNEYS = { input: 100, output: 30 };
const MAX_START_RECORDS = 200;
const MAX_JOURNEY_STEPS = 8;
const MAX_OPEN_JOURNEYS = 200;

/** The call that leads to each change of state, if one does, and those that follow from it. */
const START_CALLS = new Map<string, readonly [before: string | undefined, ...after: string[]]>([
  ['MediaCodec INITIALIZING', ['Client->>MediaCodec: createByComponentName', 'MediaCodec->>ACodec: allocateComponent']],
  ['OMX Loaded', ['ACodec->>OMX: allocate, through OMXMaster']],
  ['MediaCodec INITIALIZED', ['ACodec-->>MediaCodec: allocated']],
  [
    'MediaCodec CONFIGURING',
    ['Client->>MediaCodec: configure', 'MediaCodec->>ACodec: configureComponent', 'ACodec->>OMX: configure'],
  ],
  ['MediaCodec CONFIGURED', ['ACodec-->>MediaCodec: configured']],
  ['MediaCodec STARTING', ['Client->>MediaCodec: start', 'MediaCodec->>ACodec: start']],
  ['ACodec LoadedToIdle', [undefined, 'ACodec->>OMX: stateSet Idle']],
  ['ACodec IdleToExecuting', ['OMX-->>ACodec: commandComplete', 'ACodec->>OMX: stateSet Executing']],
  ['ACodec Executing', ['OMX-->>ACodec: commandComplete']],
  ['MediaCodec STARTED', ['ACodec-->>MediaCodec: started']],
]);

/** The calls that make each hand-over. */
const BUFFER_CALLS = new Map([
  ['input US UPSTREAM', ['ACodec->>MediaCodec: fillThisBuffer', 'MediaCodec->>Client: onInputBufferAvailable']],
  ['input UPSTREAM US', ['Client->>MediaCodec: queueInputBuffer', 'MediaCodec->>ACodec: inputFilled']],
  ['input US COMPONENT', ['ACodec->>OMX: emptyBuffer']],
  ['input COMPONENT US', ['OMX-->>ACodec: emptyBufferDone']],
  ['output US COMPONENT', ['ACodec->>OMX: fillBuffer']],
  ['output COMPONENT US', ['OMX-->>ACodec: fillBufferDone']],
  ['output US DOWNSTREAM', ['ACodec->>MediaCodec: drainThisBuffer', 'MediaCodec->>Client: onOutputBufferAvailable']],
  ['output DOWNSTREAM US', ['Client->>MediaCodec: releaseOutputBuffer', 'MediaCodec->>ACodec: bufferDiscarded']],
  [
    'output DOWNSTREAM NATIVE_WINDOW',
    ['Client->>MediaCodec: renderOutputBuffer', 'MediaCodec->>ACodec: outputRendered', 'ACodec->>Surface: queueFrame'],
  ],
  ['output NATIVE_WINDOW US', ['Surface-->>ACodec: windowReleased']],
]);

const HOLDERS = new Map([
  ['UPSTREAM', 'Client'],
  ['DOWNSTREAM', 'Client'],
  ['COMPONENT', 'OMX'],
  ['NATIVE_WINDOW', 'Surface'],
]);

/** The hand-overs of one buffer, from when ACodec sends it out empty until it is about to do so again. */
type Journey = RecordOf<'buffer'>[];

interface CodecStory {
  readonly start: RecordOf<'state' | 'buffer'>[];
  hasStarted: boolean;
  readonly journeys: { readonly input: Journey[]; readonly output: Journey[] };
  readonly open: Map<number, Journey>;
}

/** Markdown with three sequence diagrams of the codec that gave the first frame. */
export class MermaidReport implements TraceReport {
  private readonly startUp = new StartUp();
  private readonly stories = new BoundedMap<string, CodecStory>(MAX_FIRST_CODECS);

  constructor(private readonly write: (text: string) => void) {}

  add(record: TraceRecord): void {
    this.startUp.add(record);
    if (!isCodecLayer(record.layer) || (record.event !== 'state' && record.event !== 'buffer')) return;
    const story = this.stories.obtain(record.id, emptyStory);
    if (!story) return;
    if (!story.hasStarted && record.from !== record.to && story.start.length < MAX_START_RECORDS)
      story.start.push(record);
    story.hasStarted ||= record.to === 'STARTED' || record.to === 'RELEASING';
    if (record.event === 'buffer') follow(story, record);
  }

  finish(): void {
    const { lead } = this.startUp;
    const story = lead && this.stories.get(lead.id);
    const output = best(story?.journeys.output ?? []);
    const sameFrame = story?.journeys.input.findLast((journey) => output && timeOf(journey) === timeOf(output));
    const participants = [
      `participant Client as ${lead?.isEncoder ? 'MediaCodecSource' : 'NuPlayerDecoder'}`,
      'participant MediaCodec',
      'participant ACodec',
      `participant OMX as ${plain(componentOf(lead?.id ?? '')) || 'Component'}`,
    ];
    const diagrams = {
      Start: startLines(story?.start ?? []),
      'Empty buffer': journeyLines(sameFrame ?? best(story?.journeys.input ?? []) ?? []),
      'Fill buffer': journeyLines(output ?? []),
    };
    const sections = Object.entries(diagrams).map(([title, lines]) => {
      const body = lines.length > 0 ? lines : ['Note over Client,OMX: not in this trace'];
      const indented = [...participants, ...body].map((line) => `  ${line}`);
      return [`## ${title}`, '', '```mermaid', 'sequenceDiagram', ...indented, '```'].join('\n');
    });
    this.write(`${sections.join('\n\n')}\n`);
  }
}

function emptyStory(): CodecStory {
  return { start: [], hasStarted: false, journeys: { input: [], output: [] }, open: new Map() };
}

/** Whatever could be Mermaid, Markdown or HTML syntax is taken out. */
const plain = (text: string): string => text.replace(/[^\w .-]/g, '?');

const timeOf = (journey: Journey): number | undefined => journey.findLast(({ timeUs }) => timeUs !== undefined)?.timeUs;

function follow({ journeys, open }: CodecStory, record: RecordOf<'buffer'>): void {
  const { port, buffer, from, to } = record;
  if (from === 'US' && to === (port === 'input' ? 'UPSTREAM' : 'COMPONENT')) {
    open.delete(buffer);
    if (journeys[port].length >= KEPT_JOURNEYS[port] || open.size >= MAX_OPEN_JOURNEYS) return;
    open.set(buffer, []);
    journeys[port].push(open.get(buffer)!);
  }
  const journey = open.get(buffer);
  if (journey && to !== UNALLOCATED && journey.length < MAX_JOURNEY_STEPS) journey.push(record);
}

/** The last of those that carried data and got furthest. */
function best(journeys: readonly Journey[]): Journey | undefined {
  const score = (journey: Journey): number => journey.length + (timeOf(journey) === undefined ? 0 : MAX_JOURNEY_STEPS);
  return journeys.toSorted((a, b) => score(a) - score(b)).at(-1);
}

function startLines(records: CodecStory['start']): string[] {
  const allocations = records.filter((record) => record.event === 'buffer').filter(({ from }) => from === UNALLOCATED);
  return records.flatMap((record) => {
    if (record.event === 'state') {
      const { layer, to, atUs } = record;
      const note = `Note over ${layer}: ${plain(to)}, +${formatDuration(atUs - records[0]!.atUs)}`;
      const [before, ...after] = START_CALLS.get(`${layer} ${to}`) ?? [undefined];
      return [...(before ? [before] : []), note, ...after];
    }
    if (record !== allocations[0]) return [];
    const inputs = allocations.filter(({ port }) => port === 'input').length;
    return [`ACodec->>OMX: useBuffer, ${inputs} input and ${allocations.length - inputs} output`];
  });
}

function journeyLines(journey: Journey): string[] {
  const [first] = journey;
  if (!first) return [];
  const timeUs = timeOf(journey);
  const content = timeUs === undefined ? 'which stayed empty' : `with the data of ${formatMediaTime(timeUs)}`;
  const steps = journey.flatMap(({ port, from, to, atUs }) => [
    ...(BUFFER_CALLS.get(`${port} ${from} ${to}`) ?? []),
    `Note over ${HOLDERS.get(to) ?? 'ACodec'}: ${plain(to)}, +${formatDuration(atUs - first.atUs)}`,
  ]);
  const ending = journey.at(-1)!.to === 'US' ? [] : ['Note over Client,OMX: it did not come back'];
  return [`Note over Client,OMX: ${first.port} buffer ${first.buffer}, ${content}`, ...steps, ...ending];
}
