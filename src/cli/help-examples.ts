type Examples = readonly (readonly [commandLine: string, meaning: string])[];

const EXAMPLES = {
  play: [
    ['play film.mkv', 'in the best way that this terminal has'],
    ['play --vo sdl film.mkv', 'in a window'],
    ['play --shuffle --loop-playlist ~/Music', 'a folder, for ever'],
    ['play --start 12:30 --speed 1.5 talk.mp4', 'faster, at the same pitch'],
    ['play --untimed --ao wav:out.wav a.flac', 'decode into a file'],
    ['play --trace-file run.jsonl film.mkv', 'keep a trace, for acodec trace'],
  ],
  probe: [
    ['probe film.mkv', 'tracks, tags and chapters'],
    ['probe --json --prefer ffmpeg a.mp3', 'for a script'],
  ],
  record: [
    ['record --camera --mic -o take.mp4', 'until q is pressed'],
    ['record --screen --duration 30', 'into a file with a dated name'],
    ['record --camera test --mic test', 'with no hardware'],
  ],
  'list-devices': [['list-devices', 'the names for --camera, --screen and --mic']],
  'list-codecs': [
    ['list-codecs --type video/avc', 'what H.264 would go to'],
    ['list-codecs --all --json', 'everything, for a script'],
  ],
  repair: [['repair take.mp4 -o whole.mp4', 'after a crash or a power cut']],
  trace: [
    ['trace run.jsonl', 'start-up, latency, drops and stalls'],
    ['trace run.jsonl --format html -o run.html', 'a timeline for the browser'],
    ['trace run.jsonl --from 5:00 --to 5:10 -o part.json', 'ten seconds, for Perfetto'],
  ],
  doctor: [
    ['doctor', 'ffmpeg, hardware, sound, terminal, window, devices'],
    ['doctor --json', 'for a script or a bug report'],
  ],
  'check-codec': [
    ['check-codec --codecs-xml mine.xml', 'every plugin that it names'],
    ['check-codec --sample a.mp3 OMX.acodec.mp3.decoder', 'one decoder, on a file of your own'],
  ],
  completion: [
    ['completion bash > ~/.acodec.bash', 'and source it from ~/.bashrc'],
    ['completion zsh > ~/.zfunc/_acodec', 'make ~/.zfunc, and add it to fpath'],
    ['completion fish > ~/.config/fish/completions/acodec.fish', 'make that folder if need be'],
  ],
} satisfies Record<string, Examples>;

export type CommandName = keyof typeof EXAMPLES;

/** Those of one command, or the first of each. */
export function examplesHelp(command?: CommandName): string {
  const examples = command ? EXAMPLES[command] : Object.values(EXAMPLES).flatMap((all) => all.slice(0, 1));
  return helpSection(
    'Examples',
    examples.map(([commandLine, meaning]) => [`acodec ${commandLine}`, meaning]),
  );
}

export function helpSection(title: string, rows: Examples): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return [`\n${title}:`, ...rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`)].join('\n');
}
