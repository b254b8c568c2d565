import { InvalidArgumentError, Option, type Command } from 'commander';
import { US_PER_SECOND } from '../../foundation/time.js';
import { MAX_AUDIO_DELAY_US, MAX_VOLUME_PERCENT, SPEED_LIMITS } from '../../player/playback-limits.js';
import { helpSection } from '../help-examples.js';
import { keyHelp } from './key-table.js';
import { withSubtitleFlags } from './subtitle-options.js';
import { parseTime } from '../time-text.js';

export function addPlayFlags(command: Command): Command {
  const { min, max } = SPEED_LIMITS;
  const maxDelay = MAX_AUDIO_DELAY_US / US_PER_SECOND;
  const parseDelay = (text: string): number => Math.round(numberWithin(-maxDelay, maxDelay)(text) * US_PER_SECOND);
  command
    .argument('<input...>', 'files, folders, .m3u lists, http(s) URLs, or - for standard input')
    .option(
      '--vo <output>',
      'picture: auto, blocks, ascii, kitty, iterm2, sixel, sdl, null, y4m:FILE or md5:FILE',
      'auto',
    )
    .option('--ao <output>', 'sound: auto, pulse, sdl, speaker, null or wav:FILE', 'auto')
    .option('--start <time>', 'begin here, such as 90, 1.5 or 1:30', parseTime)
    .option('--duration <time>', 'play this much', parseTime)
    .option('--speed <factor>', `from ${min} to ${max}, at the same pitch`, numberWithin(min, max))
    .option('--volume <percent>', `from 0 to ${MAX_VOLUME_PERCENT}`, numberWithin(0, MAX_VOLUME_PERCENT))
    .option('--mute', 'begin with the sound off')
    .option('--pause', 'begin paused, on the first frame')
    .addOption(new Option('--fullscreen', 'begin in a window that fills the screen').implies({ vo: 'sdl' }))
    .option('--aid <number>', 'the audio track, counted from 1', parseTrackNumber)
    .option('--audio-delay <seconds>', 'have the sound come later, or earlier if negative', parseDelay);
  return withSubtitleFlags(command)
    .option('--loop', 'repeat the item that is playing')
    .option('--loop-playlist', 'go on with the first item after the last')
    .option('--shuffle', 'play the items in random order')
    .option('--untimed', 'as fast as it decodes, dropping nothing')
    .option('--no-video', 'leave the picture out')
    .option('--no-audio', 'leave the sound out')
    .option('--stats <file>', 'write figures as JSON at exit')
    .addHelpText('after', () => helpSection('Keys', keyHelp()));
}

function numberWithin(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : NaN;
    if (!(value >= min && value <= max)) throw new InvalidArgumentError(`Write a number from ${min} to ${max}.`);
    return value;
  };
}

function parseTrackNumber(text: string): number {
  if (text === 'no') throw new InvalidArgumentError('(Did you mean --no-audio?)');
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError('Write a whole number from 1 up.');
  return Number(text);
}
