import type { MendedClock } from '../clock/sections.js';
import type { Layout, TrackInfo } from '../container/types.js';
import type { Job } from './probe.js';

/** All that is known of a file that ffmpeg is to read. */
export interface Source extends Job {
  info: TrackInfo;
  /** Absent for a file that is indexed in-process, whose header describes every track and whose clock starts at 0. */
  layout: Layout | undefined;
  mended: MendedClock | undefined;
}
