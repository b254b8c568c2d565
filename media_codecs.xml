<?xml version="1.0" encoding="utf-8"?>
<!--
  Which component serves which type. The lowest rank is tried first, and the next one
  when it cannot run. What has no Limit is unlimited. docs/codecs.md has the grammar,
  and describes how to use a copy of your own.
-->
<MediaCodecs>
  <Decoders>
    <MediaCodec name="OMX.acodec.mp1.decoder" type="audio/mpeg-L1" rank="16" />
    <MediaCodec name="OMX.acodec.mp2.decoder" type="audio/mpeg-L2" rank="16" />
    <MediaCodec name="OMX.acodec.mp3.decoder" type="audio/mpeg" rank="16" />
    <MediaCodec name="OMX.acodec.aac.decoder" type="audio/mp4a-latm" rank="16" />
    <!-- Below ffmpeg: of HE-AAC it plays only the AAC-LC core, and says so. -->
    <MediaCodec name="OMX.acodec.aac.core.decoder" type="audio/mp4a-latm" rank="1024" />
    <MediaCodec name="OMX.acodec.raw.decoder" type="audio/raw" rank="16">
      <Limit name="channel-count" max="64" />
      <Limit name="sample-rate" max="1536000" />
    </MediaCodec>
    <MediaCodec name="OMX.acodec.g711.alaw.decoder" type="audio/g711-alaw" rank="16">
      <Limit name="channel-count" max="64" />
      <Limit name="sample-rate" max="1536000" />
    </MediaCodec>
    <MediaCodec name="OMX.acodec.g711.mlaw.decoder" type="audio/g711-mlaw" rank="16">
      <Limit name="channel-count" max="64" />
      <Limit name="sample-rate" max="1536000" />
    </MediaCodec>
    <MediaCodec name="OMX.acodec.flac.decoder" type="audio/flac" rank="16" />
    <MediaCodec name="OMX.acodec.vorbis.decoder" type="audio/vorbis" rank="16">
      <Limit name="channel-count" max="64" />
    </MediaCodec>
    <MediaCodec name="OMX.acodec.gsm.decoder" type="audio/gsm" rank="16" />
    <MediaCodec name="OMX.acodec.adpcm.ima.decoder" type="audio/x-adpcm-dvi-ima" rank="16">
      <Limit name="channel-count" max="64" />
    </MediaCodec>
    <MediaCodec name="OMX.acodec.adpcm.ms.decoder" type="audio/x-adpcm-ms" rank="16" />

    <!--
      Below ffmpeg, which is faster. Progressive 8-bit 4:2:0 in Constrained Baseline, Main and High, up to the
      area of 4096x2304. It leaves any other stream to the next component.
    -->
    <MediaCodec name="OMX.acodec.h264.decoder" type="video/avc" rank="528">
      <Limit name="size" max="8192x8192" />
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="36864" />
    </MediaCodec>

    <!-- Any shape and any rate, up to the area of 16384x16384. -->
    <MediaCodec name="OMX.ffmpeg.h264.decoder" type="video/avc" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.hevc.decoder" type="video/hevc" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.av1.decoder" type="video/av01" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.vp8.decoder" type="video/x-vnd.on2.vp8" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.vp9.decoder" type="video/x-vnd.on2.vp9" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.mpeg2.decoder" type="video/mpeg2" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.mpeg4.decoder" type="video/mp4v-es" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.h263.decoder" type="video/3gpp" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.mjpeg.decoder" type="video/mjpeg" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.theora.decoder" type="video/theora" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.prores.decoder" type="video/prores" rank="256">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>

    <!--
      Limits are held against what the container states, and ffmpeg goes by the stream. 3GP says
      stereo for mono AMR, for one. So a codec's own narrow set of rates and layouts is no Limit.
    -->
    <MediaCodec name="OMX.ffmpeg.aac.decoder" type="audio/mp4a-latm" rank="256">
      <Limit name="channel-count" max="64" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.mp1.decoder" type="audio/mpeg-L1" rank="256" />
    <MediaCodec name="OMX.ffmpeg.mp2.decoder" type="audio/mpeg-L2" rank="256" />
    <MediaCodec name="OMX.ffmpeg.mp3.decoder" type="audio/mpeg" rank="256" />
    <MediaCodec name="OMX.ffmpeg.opus.decoder" type="audio/opus" rank="256">
      <Limit name="channel-count" max="255" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.vorbis.decoder" type="audio/vorbis" rank="256">
      <Limit name="channel-count" max="255" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.flac.decoder" type="audio/flac" rank="256" />
    <MediaCodec name="OMX.ffmpeg.alac.decoder" type="audio/alac" rank="256" />
    <MediaCodec name="OMX.ffmpeg.ac3.decoder" type="audio/ac3" rank="256" />
    <MediaCodec name="OMX.ffmpeg.eac3.decoder" type="audio/eac3" rank="256" />
    <MediaCodec name="OMX.ffmpeg.dts.decoder" type="audio/vnd.dts" rank="256" />
    <MediaCodec name="OMX.ffmpeg.amrnb.decoder" type="audio/3gpp" rank="256" />
    <MediaCodec name="OMX.ffmpeg.amrwb.decoder" type="audio/amr-wb" rank="256" />
    <MediaCodec name="OMX.ffmpeg.gsm.decoder" type="audio/gsm" rank="256" />
    <MediaCodec name="OMX.ffmpeg.adpcm.ima.decoder" type="audio/x-adpcm-dvi-ima" rank="256" />
    <MediaCodec name="OMX.ffmpeg.adpcm.ms.decoder" type="audio/x-adpcm-ms" rank="256" />
    <MediaCodec name="OMX.ffmpeg.g711.alaw.decoder" type="audio/g711-alaw" rank="256">
      <Limit name="channel-count" max="512" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.g711.mlaw.decoder" type="audio/g711-mlaw" rank="256">
      <Limit name="channel-count" max="512" />
    </MediaCodec>

    <!-- Every other codec that the installed ffmpeg has. -->
    <MediaCodec name="OMX.ffmpeg.generic.audio.decoder" type="audio/x-ffmpeg" rank="1024">
      <Limit name="channel-count" max="512" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.generic.video.decoder" type="video/x-ffmpeg" rank="1024">
      <Limit name="block-size" value="16x16" />
      <Limit name="block-count" max="1048576" />
    </MediaCodec>
  </Decoders>
  <Encoders>
    <MediaCodec name="OMX.acodec.raw.encoder" type="audio/raw" rank="16" />
    <MediaCodec name="OMX.acodec.flac.encoder" type="audio/flac" rank="16">
      <Limit name="channel-count" max="8" />
    </MediaCodec>

    <MediaCodec name="OMX.ffmpeg.h264.encoder" type="video/avc" rank="256">
      <Limit name="size" min="2x2" max="16384x16384" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.hevc.encoder" type="video/hevc" rank="256">
      <Limit name="size" min="16x16" max="8192x8192" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.av1.encoder" type="video/av01" rank="256">
      <Limit name="size" min="16x16" max="16384x16384" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.vp8.encoder" type="video/x-vnd.on2.vp8" rank="256">
      <Limit name="size" min="2x2" max="16382x16382" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.vp9.encoder" type="video/x-vnd.on2.vp9" rank="256">
      <Limit name="size" min="2x2" max="16384x16384" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.mpeg4.encoder" type="video/mp4v-es" rank="256">
      <Limit name="size" min="2x2" max="8190x8190" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.h263.encoder" type="video/3gpp" rank="256">
      <Limit name="size" ranges="128x96,176x144,352x288,704x576,1408x1152" />
    </MediaCodec>

    <MediaCodec name="OMX.ffmpeg.aac.encoder" type="audio/mp4a-latm" rank="256">
      <Limit name="sample-rate" ranges="8000,11025,12000,16000,22050,24000,32000,44100,48000,64000,88200,96000" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.opus.encoder" type="audio/opus" rank="256">
      <Limit name="sample-rate" ranges="48000" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.vorbis.encoder" type="audio/vorbis" rank="256" />
    <MediaCodec name="OMX.ffmpeg.flac.encoder" type="audio/flac" rank="256" />
    <MediaCodec name="OMX.ffmpeg.amrnb.encoder" type="audio/3gpp" rank="256">
      <Limit name="channel-count" max="1" />
      <Limit name="sample-rate" ranges="8000" />
    </MediaCodec>
    <MediaCodec name="OMX.ffmpeg.amrwb.encoder" type="audio/amr-wb" rank="256">
      <Limit name="channel-count" max="1" />
      <Limit name="sample-rate" ranges="16000" />
    </MediaCodec>
  </Encoders>
</MediaCodecs>
