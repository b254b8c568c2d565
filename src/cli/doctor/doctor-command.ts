import { ExitCode, printResult, type CommonOptions } from '../command.js';
import { printJson } from '../print-json.js';
import type { CheckName } from './doctor-child.js';
import { FFMPEG_REMEDY, lacks, works, type Finding } from './finding.js';
import { reportLines, type Section } from './report-lines.js';
import { runCheck } from './run-check.js';
import { checkTerminal } from './terminal-check.js';

const DRIVER_REMEDY = 'update or remove the graphics driver, or try a longer --timeout';
const SOUND_REMEDY = 'restart the sound server, or choose another --ao';

export interface DoctorOptions extends CommonOptions {
  readonly json?: boolean;
  /** In microseconds. */
  readonly timeout: number;
}

/** Whatever it finds, finding it is a success. */
export async function doctor({ json, timeout: timeoutUs, codecsXml }: DoctorOptions): Promise<void> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  const interrupted = new Promise((resolve) => interruption.signal.addEventListener('abort', resolve));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, interrupt);
  // Before the rest, which could keep the terminal's answers waiting.
  const terminal = await checkTerminal(interrupt);
  const sections = await examine(terminal, (name, remedy) =>
    runCheck(name, remedy, { codecsXml, timeoutUs, interrupted }),
  );
  if (interruption.signal.aborted) process.exit(ExitCode.INTERRUPTED);
  if (json) printJson(sections.flatMap(sectionJson));
  else printResult(reportLines(sections, process.stdout).join('\n'));
}

function sectionJson({ key, findings }: Section): object[] {
  return findings.map(({ remedy = null, ...finding }) => ({ section: key, ...finding, remedy }));
}

async function examine(
  terminal: Finding[],
  run: (name: CheckName, remedy: string) => Promise<Finding[]>,
): Promise<Section[]> {
  const ffmpeg = run('ffmpeg', FFMPEG_REMEDY);
  const withFfmpeg = async (name: CheckName, remedy: string): Promise<Finding[]> =>
    (await ffmpeg).every(({ status }) => status === 'ok')
      ? run(name, remedy)
      : [lacks(name, 'not tried, since it takes ffmpeg', 'see ffmpeg above')];
  const join = async (...parts: Promise<Finding[]>[]): Promise<Finding[]> => (await Promise.all(parts)).flat();
  const [codecs, hardware, sinks, window, devices] = await Promise.all([
    join(ffmpeg, run('components', 'correct the codec list, or what it names')),
    join(withFfmpeg('decoding', DRIVER_REMEDY), withFfmpeg('recording', DRIVER_REMEDY)),
    join(run('pulse', SOUND_REMEDY), run('speaker', SOUND_REMEDY), run('sdl', SOUND_REMEDY)),
    run('SDL2', 'see that the display server answers, or choose another --vo'),
    withFfmpeg('devices', 'unplug the capture devices one by one, or restart the sound server'),
  ]);
  return [
    { key: 'codecs', title: 'Codecs', findings: codecs },
    { key: 'hardware', title: 'Hardware codecs (without them, the CPU does the work)', findings: hardware },
    { key: 'sound', title: 'Sound (--ao)', findings: [...sinks, automaticSink(sinks)] },
    { key: 'terminal', title: 'Terminal', findings: terminal },
    { key: 'window', title: 'Window (--vo sdl)', findings: window },
    { key: 'devices', title: 'Capture devices (acodec list-devices names them all)', findings: devices },
  ];
}

function automaticSink(sinks: readonly Finding[]): Finding {
  const first = sinks.find(({ status }) => status === 'ok')?.name;
  if (first !== undefined && first !== 'sdl') return works('auto', `plays through ${first}`);
  const remedy = first ? 'play with --ao sdl' : 'mend pulse or speaker; --ao wav:FILE needs neither';
  return { name: 'auto', status: 'problem', detail: 'plays without sound', remedy };
}
