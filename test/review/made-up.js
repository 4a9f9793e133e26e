// Reports of files that do not exist, for what needs no video: lists, counts and choices.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

const FACTS = {
  bytes: 1000,
  modifiedMs: 1.6e12,
  durationSeconds: 60,
  width: 640,
  height: 360,
  codec: 'h264',
  frameRate: 25,
};
const MORE_FACTS = { bitRate: 1e6, audioTracks: 1, subtitleTracks: 0, hdr: false, damaged: false };
const MATCH = { distance: 0.02, differences: [], offsetSeconds: 0, speed: 1, missingSeconds: 0, extraSeconds: 0 };

export const SAFE = { adds: [], additions: [] };
export const SUBTITLED = {
  adds: ['subtitles'],
  additions: [{ kind: 'subtitles', reason: 'it has Spanish subtitles' }],
};

/** Each group is a list of `[name below root, fields]`. Only the folders are made. */
export function madeUpReport(root, groups) {
  const folders = new Set();
  const fileOf = ([name, fields], i) => {
    const path = join(root, name);
    folders.add(dirname(path));
    return { path, contentId: name, ...FACTS, ...MORE_FACTS, ...(i > 0 && MATCH), ...fields };
  };
  const report = {
    version: 1,
    settings: { tolerance: 0.25, durationTolerancePercent: 25, skipSeconds: 0, cropdetect: 'auto', refs: [] },
    groups: groups.map((files) => ({ files: files.map(fileOf) })),
    damaged: [],
    skipped: [],
    stats: { files: groups.flat().length, hashed: 0, cached: 0, kernel: 'native' },
  };
  for (const folder of folders) mkdirSync(folder, { recursive: true });
  return report;
}
