// Real videos for the tests of planning and reviewing. Each is made once, then copied wherever it is wanted.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeCopy, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';

const SMALL = 'scale=160:90';
// From 7.1, ffmpeg tags the output as its frames are tagged, whatever the options say.
const HDR = 'setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc';
const store = scratchFolder();
const made = new Map();

const RECIPES = {
  'original.mp4': (path) => makeVideo(path, { seconds: 20, codec: [...h264(18), '-g', 12] }),
  'other.mp4': (path) => makeVideo(path, { seconds: 20, seed: 2 }),
  'other-small.mp4': async (path) => makeCopy(await video('other.mp4'), path, { filter: SMALL, codec: h264(32) }),
  'medium.mp4': (path) => copyOfOriginal(path, 'scale=256:144', h264(24)),
  'small.mp4': (path) => copyOfOriginal(path, SMALL),
  'trimmed.mp4': (path) => copyOfOriginal(path, `trim=start=4,setpts=PTS-STARTPTS,${SMALL}`),
  'clip.mp4': (path) => copyOfOriginal(path, 'trim=5:17,setpts=PTS-STARTPTS'),
  'old.avi': (path) => copyOfOriginal(path, SMALL, ['-c:v', 'mpeg4', '-q:v', 6]),
  'hdr.mp4': (path) => copyOfOriginal(path, `${SMALL},${HDR}`, [...h264(), '-movflags', 'write_colr']),
  'sound.mkv': async (path) => {
    const sound = ['-f', 'lavfi', '-i', 'aevalsrc=sin(2*PI*t*(500+300*sin(3*t)))*sin(5*t):d=20:s=8000'];
    await ffmpeg('-i', await video('small.mp4'), sound, '-c:v', 'copy', '-c:a', 'aac', '-b:a', '16k', path);
  },
  'subtitled.mkv': (path) => withSubtitles('small.mp4', path),
  'tracks.mkv': (path) => withSubtitles('sound.mkv', path),
  'unfinished.mp4': async (path) => {
    await ffmpeg('-i', await video('original.mp4'), '-c', 'copy', '-movflags', 'faststart', path);
    fs.truncateSync(path, Math.floor(fs.statSync(path).size * 0.9));
  },
};

async function copyOfOriginal(path, filter, codec) {
  await makeCopy(await video('original.mp4'), path, { filter, codec });
}

async function withSubtitles(kind, path) {
  const words = join(scratchFolder(), 'words.srt');
  fs.writeFileSync(words, '1\n00:00:01,000 --> 00:00:02,000\nHello\n');
  await ffmpeg('-i', await video(kind), '-i', words, '-c', 'copy', path);
}

async function video(kind) {
  if (!made.has(kind)) made.set(kind, RECIPES[kind](join(store, kind)));
  await made.get(kind);
  return join(store, kind);
}

/** Makes a folder of videos. Each entry is a kind, or `[kind, name]`. Gives the folder and the files' paths. */
export async function videoFolder(...entries) {
  const root = scratchFolder();
  const paths = [];
  for (const entry of entries) {
    const [kind, name = kind] = [entry].flat();
    paths.push(join(root, name));
    fs.mkdirSync(dirname(paths.at(-1)), { recursive: true });
    // With its time, so that a shared cache knows it.
    fs.cpSync(await video(kind), paths.at(-1), { preserveTimestamps: true });
  }
  return { root, paths };
}

/** The one set of videos, for tests that change none. A pair of them is then read only once. */
export async function sharedVideos(...kinds) {
  const paths = [];
  for (const kind of kinds) paths.push(await video(kind));
  return paths;
}
