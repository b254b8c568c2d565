import { extname } from 'node:path';

const MEDIA_EXTENSIONS = new Set(
  [
    '3g2 3gp asf avi divx dv f4v flv m2ts m2v m4v mkv mov mp4 mpeg mpg mts mxf ogm ogv qt rm rmvb ts vob webm wmv y4m',
    'aac ac3 aif aifc aiff amr ape au awb caf dsf dts eac3 flac m4a m4b mka mp1 mp2 mp3 mpc oga ogg opus spx tta w64',
    'wav weba wma wv',
  ].flatMap((names) => names.split(' ').map((name) => `.${name}`)),
);

/** What a file holds is told from its content. The name only decides what is taken from a folder, and guards against slips. */
export function hasMediaName(path: string): boolean {
  return MEDIA_EXTENSIONS.has(extname(path).toLowerCase());
}

export function hasPlaylistName(path: string): boolean {
  return /\.m3u8?$/i.test(path);
}
