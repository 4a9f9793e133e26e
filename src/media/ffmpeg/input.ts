import { resolve, toNamespacedPath } from 'node:path';
import { withRegularFile } from '../../files/content-id.js';
import { hasStrayBytes } from '../../files/raw-path.js';
import { MAX_PIXELS, MAX_STREAMS } from '../limits.js';

export interface Input {
  url: string;
  /** To go before `-i`, for ffmpeg and ffprobe alike. */
  options: string[];
  /** To pass to `runProcess` as `extraInput`. */
  descriptor?: number;
}

/**
 * Formats that hold their own media. Playlists, concat scripts and image sequences are left out, because they make
 * ffmpeg open other files and URLs. The audio formats are here so that such a file can be called audio.
 */
const FORMATS = [
  'mov,matroska,avi,asf,flv,live_flv,mpegts,mpeg,mpegvideo,ogg,mxf,rm,ivr,dv,nut,nuv,nsv,wtv,ty,gxf,lxf,dhav,swf',
  'h264,hevc,vvc,h263,h261,m4v,vc1,av1,obu,ivf,dirac,dnxhd,mjpeg,yuv4mpegpipe,gif,apng,bink,smk,flic,roq,mtv',
  'mp3,aac,ac3,eac3,dts,flac,wav,aiff,amr,caf,ape,wv',
].join(',');

export const LIMIT_OPTIONS = ['-max_streams', String(MAX_STREAMS), '-max_pixels', String(MAX_PIXELS)];
const FILE_OPTIONS = ['-protocol_whitelist', 'file', '-format_whitelist', FORMATS, ...LIMIT_OPTIONS];

/** Gives `use` the way to name a file to ffmpeg, so that no name reads as an option, a protocol or a pattern. */
export function withInput<T>(path: string, use: (input: Input) => Promise<T>): Promise<T> {
  // Before 5.1, ffmpeg needs the long form for a Windows path of over 260 characters.
  if (!hasStrayBytes(path)) return use({ url: `file:${toNamespacedPath(resolve(path))}`, options: FILE_OPTIONS });
  // Node can only pass arguments that are valid UTF-8.
  return withRegularFile(path, ({ fd }) => use({ url: 'file:/dev/fd/3', options: FILE_OPTIONS, descriptor: fd }));
}
