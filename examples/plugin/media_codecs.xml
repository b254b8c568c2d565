<?xml version="1.0" encoding="utf-8"?>
<MediaCodecs>
  <Include href="acodec:media_codecs.xml" />
  <Decoders>
    <MediaCodec name="OMX.example.mulaw.decoder" type="audio/g711-mlaw" rank="1" module="mulaw-plugin.mjs" />
  </Decoders>
</MediaCodecs>
