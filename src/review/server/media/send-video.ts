import type { FileHandle } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import parseRange from 'range-parser';
import { contentIdOf, withRegularFile } from '../../../files/content-id.js';
import type { VideoFacts } from '../../../fingerprint/video-hash.js';
import { HttpError } from '../http-error.js';

/** Always a video type, whatever the name, so that no file is ever taken for a page. Browsers go by the bytes. */
const TYPES: Record<string, string> = { '.webm': 'video/webm', '.mkv': 'video/webm', '.ogv': 'video/ogg' };

/** Opens a scanned file, and refuses whatever else may have taken its name since. */
export function withScannedFile<T>(video: VideoFacts, use: (file: FileHandle) => Promise<T>): Promise<T> {
  return withRegularFile(video.path, async (file, bytes) => {
    if ((await contentIdOf(file, bytes)) === video.contentId) return use(file);
    throw new HttpError(409, 'The file has changed since the scan.');
  });
}

export function sendVideo(video: VideoFacts, request: IncomingMessage, response: ServerResponse): Promise<void> {
  return withScannedFile(video, async (file) => {
    const { bytes, path } = video;
    const ranges = parseRange(bytes, request.headers.range ?? '', { combine: true });
    response.setHeader('Accept-Ranges', 'bytes');
    if (ranges === -1) return void response.writeHead(416, { 'Content-Range': `bytes */${bytes}` }).end();
    const isPartial = ranges !== -2 && ranges.type === 'bytes' && ranges.length === 1;
    const { start, end } = isPartial ? ranges[0] : { start: 0, end: bytes - 1 };
    response.writeHead(isPartial ? 206 : 200, {
      'Content-Type': TYPES[extname(path).toLowerCase()] ?? 'video/mp4',
      'Content-Length': end - start + 1,
      ...(isPartial && { 'Content-Range': `bytes ${start}-${end}/${bytes}` }),
    });
    if (request.method === 'HEAD') return void response.end();
    await pipeline(file.createReadStream({ start, end, autoClose: false }), response);
  });
}
