// Records two seconds of the test pattern and tone. `true` in place of 'test' takes the real devices.
//   node record.mjs take.mp4
import { MediaRecorder } from 'acodec';

const recorder = await MediaRecorder.create(process.argv[2], {
  camera: 'test',
  microphone: 'test',
  video: { size: { width: 320, height: 240 } },
  maxDurationUs: 2_000_000,
});
const { path, sizeBytes } = await recorder.record();
console.log(`${path}: ${sizeBytes} bytes`);
