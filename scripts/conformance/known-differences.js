const CODEC_DELAY = "Matroska's CodecDelay states samples to discard; ffmpeg 5.1 plays them";
const XING_AFTER_PADDING =
  'the LAME header after the padded ID3 tag states a delay, as Media3 has it; ffmpeg misses it';
const JUNK_PREFIX = 'ffmpeg takes the junk before the frames for AMR, and Media3 finds the frames';
const PCMC = 'ISO 23003-5 gives the sample format in the pcmC box, which ffmpeg 5.1 does not read';
const FORMAT_CHANGE = 'RFC 9639 lets each frame state its format; the two convert later parts differently';

/**
 * Public test files on which acodec follows the specification and ffmpeg does not, by name.
 * The sound must have `frames` frames, and equal ffmpeg's from `offset` on, for `compared` frames or all of them.
 * `input` has ffmpeg read the file rightly. `pictures` is how many of ffmpeg's pictures are due.
 * `maxError` allows for a fault in ffmpeg's samples.
 */
export const KNOWN_DIFFERENCES = {
  'sinesweepmp3smpb.mp3': {
    reason: 'iTunSMPB states delay and length; ffmpeg 5.1 ignores it',
    frames: 132_300,
    offset: 1057,
  },
  'bear-id3.mp3': { reason: XING_AFTER_PADDING, frames: 133_632, offset: 1105 },
  'bear-id3-numeric-genre.mp3': { reason: XING_AFTER_PADDING, frames: 133_632, offset: 1105 },
  '100kB-garbage-prefix.mp3': { reason: JUNK_PREFIX, frames: 44_100, input: '-f mp3 -skip_initial_bytes 100000' },
  '200kB-garbage-prefix.mp3': { reason: JUNK_PREFIX, frames: 44_100, input: '-f mp3 -skip_initial_bytes 200000' },
  'play-trimmed.mp3': {
    reason: 'one frame is a stream, as Media3 has it; ffmpeg wants two',
    frames: 1152,
    compared: 0,
  },
  'test-cbr-info-header-trailing-garbage.mp3': {
    reason: 'LAME states the length; ffmpeg plays on into the junk',
    frames: 44_100,
  },
  'Toothsome-Meme.VBRv2.mp3': {
    reason: 'at 24 kHz a band ends at line 332, as in mpg123 and ffmpeg 7.1; ffmpeg 5.1 ends it at 330',
    frames: 924_000,
    maxError: 0.025,
  },
  sample_with_junk: {
    reason: 'two damaged frames are concealed; ffmpeg drops them',
    frames: 3456,
    compared: 1152,
  },
  'l3-he_mode.bit': {
    reason: 'mono turns to stereo, which the two mix down differently',
    frames: 147_456,
    compared: 11_520,
  },
  'sample_with_chapters.mkv': { reason: CODEC_DELAY, frames: 221_184, offset: 1024 },
  'ac3.mkv': { reason: CODEC_DELAY, frames: 96_512, offset: 256 },
  'bear.ogv': {
    reason: 'Vorbis discards sound before granule position 0; ffmpeg plays some',
    frames: 45_056,
    offset: 576,
    compared: 44_992,
  },
  'test-vp8-vorbis-webvtt.webm': {
    reason: "ffmpeg's SIMD code uncouples a Vorbis magnitude of 0 with the wrong sign, and its plain code does not",
    frames: 268_288,
    input: '-cpuflags 0',
  },
  'bear-640x360-aac_he-silent_right.mp4': {
    reason: 'the edit counts at the output rate; ffmpeg skips twice as much',
    frames: 121_856,
    input: '-ignore_editlist 1',
    offset: 5058,
  },
  'bear-640x360-av_frag.mp4': {
    reason: 'its run offsets count from moof, as Media3 has it; ffmpeg reads the wrong bytes',
    frames: 120_832,
    compared: 0,
  },
  'sample_fpcm_32le.mp4': { reason: PCMC, frames: 45_056, input: '-c:a pcm_f32le' },
  'sample_ipcm_24le.mp4': { reason: PCMC, frames: 45_056, input: '-c:a pcm_s24le', compared: 682 },
  'annex-b.mp4': { reason: 'the last packet is cut short; ffmpeg decodes the part', pictures: 5 },
  'sample_nb_with_silence_frames.amr': {
    reason: 'an empty frame lasts 20 ms (RFC 4867); ffmpeg drops it',
    frames: 35_200,
    compared: 4000,
  },
  '01 - changing samplerate.flac': { reason: FORMAT_CHANGE, frames: 605_336, compared: 100_000 },
  '02 - increasing number of channels.flac': { reason: FORMAT_CHANGE, frames: 638_856, compared: 100_000 },
  '04 - changing bitdepth.flac': { reason: 'ffmpeg stops at the change of depth', frames: 495_232, compared: 139_264 },
};
