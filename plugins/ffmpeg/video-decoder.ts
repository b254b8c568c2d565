import type { Accelerator } from '../../src/ffmpeg/accelerators.js';
import { MediaError } from '../../src/foundation/errors.js';
import { UPRIGHT, type PictureFormat } from '../../src/media/decoded-format.js';
import type { ColorInfo, VideoFormat } from '../../src/media/media-format.js';
import { planarPixelFormat, tightPlanes } from '../../src/media/pixel-format.js';
import { ReplayLog, type Packet } from '../../src/media/replay-log.js';
import type { FrameRequest } from '../../src/media/surface.js';
import { BufferFlag, type ComponentConfig, type OMXBuffer } from '../../src/omx/omx-component.js';
import { INITIAL_VIDEO_PORTS, PictureAnnouncer } from '../../src/omx/picture-announcer.js';
import type { PortDefinitions } from '../../src/omx/simple-soft-omx-component.js';
import { DecoderRun, packetOnWire, timeFromWire } from './decoder-run.js';
import { FfmpegDecoder } from './ffmpeg-decoder.js';
import { HardwareProbe } from './hardware-probe.js';
import { describeBackend, probedAccelerator, rememberAccelerator } from './hardware.js';
import { takeHeadStart } from './head-start.js';
import { keyFrameRelease } from './key-frame-release.js';
import { PictureLog, type PictureReport } from './picture-log.js';
import { videoArguments, videoFilters } from './video-arguments.js';

const OUTPUT_BUFFERS = 6;
/** What hardware decoders hand back, and software ones do not. */
const SEMI_PLANAR = /^(nv\d\d|p[024]\d\d)/;

/** Decodes video, and deinterlaces, scales and converts it as the Surface asks. */
export class FfmpegVideoDecoder extends FfmpegDecoder<PictureLog> {
  private track!: VideoFormat;
  private frameRequest: FrameRequest = {};
  private pendingRequest: FrameRequest | undefined;
  private accelerator: Accelerator | undefined;
  /** ffmpeg decodes a profile that the device lacks on the CPU, and does not say so. */
  private fellBackToCpu = false;
  private sawInterlaced = false;
  private hasNativeDecoder = false;
  /** The latest run is the one that was started before this component. */
  private isOnHeadStart = false;
  private probe: HardwareProbe | undefined;
  private readonly replayLog = new ReplayLog<Packet>();
  private lastAnnounced: (PictureReport & { readonly sizeBytes: number }) | undefined;
  private lastDeliveredUs = -Infinity;
  /** A restarted process decodes frames again that have already gone out. */
  private repeatsUntilUs = -Infinity;
  private readonly announcer = new PictureAnnouncer(OUTPUT_BUFFERS, this.changeOutputFormat.bind(this));

  get backend(): string {
    return describeBackend(this.ffmpeg, this.fellBackToCpu ? undefined : this.activeAccelerator);
  }

  /** Hardware gives another pixel format than the stream's own, so it serves only where one was asked for. */
  private get activeAccelerator(): Accelerator | undefined {
    return this.frameRequest.size && this.frameRequest.pixelFormats ? this.accelerator : undefined;
  }

  /** The filter holds a frame back, so it is added only once a stream has shown that it needs it. */
  private get deinterlaces(): boolean {
    return this.sawInterlaced && this.frameRequest.deinterlace === true;
  }

  protected onConfigure({ format, frameRequest }: ComponentConfig): PortDefinitions {
    if (format.kind !== 'video') throw new MediaError('unsupported', 'it decodes only video');
    this.track = format;
    this.frameRequest = frameRequest;
    this.accelerator = probedAccelerator(this.ffmpeg, this.codec) ?? undefined;
    this.announcer.reset();
    this.pendingRequest = undefined;
    this.sawInterlaced = this.hasNativeDecoder = false;
    this.forgetStream();
    this.begin(format);
    return INITIAL_VIDEO_PORTS;
  }

  protected createRun(): DecoderRun<PictureLog> {
    const needsStudy = !this.codec.describesItself || this.track.hasDecodeTimes === true;
    // With the decoder left to NUT's tag, one command line serves several codecs, as the head start needs.
    const source = { demuxer: this.wire.demuxer, decoder: needsStudy ? this.decoderName : null };
    const args = videoArguments(source, { accelerator: this.activeAccelerator, needsStudy });
    const filters = videoFilters(this.frameRequest, this.deinterlaces);
    const headStart = takeHeadStart(args, filters);
    this.isOnHeadStart = headStart !== undefined;
    if (headStart) this.context.note('its ffmpeg had a head start');
    return (
      headStart ?? new DecoderRun(this.ffmpeg, { args: [...args, '-vf', filters], hasPictures: true }, new PictureLog())
    );
  }

  protected submit(run: DecoderRun<PictureLog>, packet: Packet): void {
    // Only for someone who is watching, and only once an earlier run has shown that the stream and the decoder allow it.
    const mayHurry = run.packetsIn === 1 && this.frameRequest.size && this.hasNativeDecoder && !this.sawInterlaced;
    const [first] = mayHurry ? this.replayLog.packets : [];
    const release = first && keyFrameRelease(this.track, first, packet);
    if (release) run.write(release);
    this.replayLog.add(packet);
    run.write(packet);
  }

  protected override onFrameRequest(request: FrameRequest): void {
    this.pendingRequest = request;
    this.scheduleWork();
  }

  protected override onQueueFilled(): void {
    if (this.pendingRequest && this.replayLog.isComplete) {
      this.frameRequest = this.pendingRequest;
      this.pendingRequest = undefined;
      this.replay();
    }
    super.onQueueFilled();
  }

  protected override onFlush(): void {
    this.forgetStream();
    super.onFlush();
  }

  protected override async onReset(): Promise<void> {
    await Promise.all([this.probe?.cancel(), super.onReset()]);
  }

  protected override onSettled(): void {
    const keyFrame = this.replayLog.packets.find(({ isSync }) => isSync);
    const isDue = this.frameRequest.size && !this.probe && probedAccelerator(this.ffmpeg, this.codec) === undefined;
    if (!keyFrame || !isDue) return;
    this.probe = new HardwareProbe(this.ffmpeg, this.codec, this.wire.demuxer);
    void this.probe.run(Buffer.concat([this.wire.header, ...packetOnWire(this.wire, keyFrame)])).then((found) => {
      this.context.note(found ? `${found.label} works, and decodes from the next start` : 'no hardware decoder works');
    });
  }

  protected override recover(failure: string): boolean {
    if (this.isOnHeadStart) {
      this.context.note(`the head start failed, starting afresh: ${failure}`);
    } else if (this.activeAccelerator) {
      this.context.note(`${this.activeAccelerator.label} failed, going on with the CPU: ${failure}`);
      this.accelerator = undefined;
      rememberAccelerator(this.ffmpeg, this.codec, undefined);
    } else {
      return false;
    }
    this.replay();
    return true;
  }

  protected deliver(run: DecoderRun<PictureLog>, output: OMXBuffer): boolean {
    const frame = run.nextFrame!;
    const report = run.log.reportFor(frame.timeUs, run.outcome !== undefined);
    if (!report) return false;
    if (report.decoded.interlaced && !this.sawInterlaced && this.replayLog.isComplete) {
      this.sawInterlaced = true;
      if (this.deinterlaces) {
        this.context.note('the stream is interlaced: deinterlacing');
        this.replay();
        return false;
      }
    }
    const timeUs = timeFromWire(report.wireTimeUs ?? frame.timeUs);
    const isRepeat = timeUs <= this.repeatsUntilUs;
    this.hasNativeDecoder = run.log.isNativeDecoder;
    this.fellBackToCpu = !SEMI_PLANAR.test(report.decoded.pixelFormat);
    if (!isRepeat && this.announce(report, frame.sizeBytes)) return true;
    run.log.consume(report);
    run.takeFrame(isRepeat ? undefined : output.data);
    if (isRepeat) return true;
    this.repeatsUntilUs = -Infinity;
    this.lastDeliveredUs = timeUs;
    this.replayLog.prune(timeUs);
    this.finishOutput(frame.sizeBytes, timeUs, BufferFlag.SYNC_FRAME);
    return true;
  }

  /** As PictureAnnouncer's, but quick for a picture that is like the last. */
  private announce(report: PictureReport, sizeBytes: number): boolean {
    const last = this.lastAnnounced;
    if (last?.decoded === report.decoded && last.delivered === report.delivered && last.sizeBytes === sizeBytes)
      return false;
    this.lastAnnounced = { ...report, sizeBytes };
    return this.announcer.announce(this.pictureFormat(report, sizeBytes), sizeBytes);
  }

  private pictureFormat(report: PictureReport, sizeBytes: number): PictureFormat {
    const { decoded, delivered } = report;
    const planar = planarPixelFormat(delivered.pixelFormat);
    return {
      kind: 'picture',
      width: delivered.width,
      height: delivered.height,
      pixelFormat: delivered.pixelFormat,
      planes: planar
        ? tightPlanes(planar, delivered)
        : [{ offsetBytes: 0, strideBytes: sizeBytes, rowBytes: sizeBytes, rows: 1 }],
      sourceSize: { width: decoded.width, height: decoded.height },
      pixelAspect: this.track.pixelAspect ?? decoded.pixelAspect ?? 1,
      orientation: this.track.orientation ?? UPRIGHT,
      color: deliveredColor(report, this.track.color ?? {}),
      frameRate: this.track.frameRate,
    };
  }

  private replay(): void {
    this.repeatsUntilUs = this.lastDeliveredUs;
    this.restart(this.replayLog.packets);
  }

  private forgetStream(): void {
    this.replayLog.clear();
    this.lastDeliveredUs = this.repeatsUntilUs = -Infinity;
  }
}

/** The scaler converts a range that it knows of, and turns RGB into BT.601; otherwise the stream's values hold. */
function deliveredColor({ decoded, delivered }: PictureReport, container: ColorInfo): ColorInfo {
  const wasRgb = /rgb|bgr|gbr/.test(decoded.pixelFormat);
  return {
    matrix: delivered.color.matrix ?? (wasRgb ? 'bt601' : container.matrix),
    range: decoded.color.range || wasRgb ? delivered.color.range : container.range,
    primaries: decoded.color.primaries ?? container.primaries,
    transfer: decoded.color.transfer ?? container.transfer,
  };
}
