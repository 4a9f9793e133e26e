import { isHdr } from '../codec/bitstream.js';
import type { Sequence } from '../codec/sequence.js';
import { expectPlain, type TrackInfo } from '../types.js';

/**
 * The readers in this folder give what ffprobe would, for files with one video track and nothing odd about them. A track
 * that they overlooked would never be compared, so whatever they do not know for certain is left to ffprobe.
 */

/** The facts of a file's only video track that follow from its sequence header. These containers cannot turn a picture. */
export function pictureInfo(
  sequence: Sequence | undefined,
): Omit<TrackInfo, 'codec' | 'durationSeconds' | 'frameRate' | 'audioTracks' | 'subtitleTracks'> {
  expectPlain(sequence?.size && sequence.size.width > 0 && sequence.size.height > 0, 'no picture size');
  const { size, pixelAspect = 1 } = sequence;
  return {
    stream: 'V:0',
    ...size,
    pixelAspect,
    rotation: 0,
    flipped: false,
    durationIsExact: false,
    hdr: isHdr(sequence),
  };
}
