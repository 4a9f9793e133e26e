import assert from 'node:assert/strict';
import { mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { scan, verifyFiles } from '../../dist/index.js';
import { fastCuts, plain, scene } from '../../fixtures/scenes.js';
import { addSound, soundSamples } from '../../fixtures/sound.js';
import { h264, makeCopy, makeVideo } from '../../fixtures/videos.js';
import { madeUpCopies } from '../../fixtures/made-up.js';
import { arrange } from '../../dist/scan/settle/arrange.js';
import { findFamilies } from '../../dist/scan/settle/families.js';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { groupNames, isolated } from '../helpers/samples.js';
import { wrappedTools } from '../helpers/wrappers.js';

const [work, folder] = [scratchFolder(), scratchFolder()];
const silent = await makeVideo(join(work, 'silent.mp4'), { seconds: 12, codec: h264(18) });
const speech = soundSamples(12);
const original = await addSound(silent, join(folder, 'original.mp4'), [speech]);
const small = await makeCopy(original, join(folder, 'small.mp4'), { filter: 'scale=128:72' });
const dub = await addSound(await makeCopy(silent, join(work, 'lesser.mp4')), join(folder, 'dub.mp4'), [
  soundSamples(12, { voice: 2 }),
]);
await makeVideo(join(folder, 'black.mp4'), { draw: plain(0), seconds: 3 });

test('a scan reports groups with what each copy adds, versions, and blank videos', async () => {
  const report = await scan([folder], isolated({ unique: true }));
  assert.deepEqual(groupNames(report, folder), [['original.mp4', 'small.mp4']]);
  const [{ files, keepReason }] = report.groups;
  assert.deepEqual([files[1].adds, files[1].verified, files[1].segments.length], [[], false, 1]);
  assert.match(keepReason, /more (detail|pixels)/);
  assert.deepEqual(
    report.versions.map(({ a, b, differences }) => [a.path, b.path, differences, b.adds]),
    [[original, dub, ['sound'], ['sound']]],
  );
  assert.deepEqual([report.blank, report.unique], [[join(folder, 'black.mp4')], [dub]]);
});

test('looks and checks are paid for once, under any name', async () => {
  const tools = await wrappedTools();
  const options = isolated({ ...tools.options, verify: true });
  const first = await scan([folder], options);
  assert.deepEqual([first.groups[0].files[1].verified, first.versions[0].b.verified], [true, true]);
  const started = tools.starts().length;
  const { groups, versions } = await scan([folder], options);
  assert.deepEqual([groups, versions], [first.groups, first.versions]);
  renameSync(small, join(folder, 'renamed.mp4'));
  const found = await verifyFiles(join(folder, 'renamed.mp4'), original, options).finally(() =>
    renameSync(join(folder, 'renamed.mp4'), small),
  );
  assert.deepEqual([found.verdict, found.a.additions, tools.starts().length], ['copy', [], started]);
});

test('compare gives segments, adds and each test', async () => {
  const user = cliUser();
  const found = await user.json(['compare', original, dub, '--verify', '--verbose']);
  assert.deepEqual([found.matches, found.isVersion, found.adds, found.verified], [false, true, ['sound'], true]);
  assert.equal(found.segments.length, 1);
  assert.deepEqual(
    found.tests.filter(({ value, limit }) => value > limit).map(({ name }) => name),
    ['sketch of the sound'],
  );
  const { stdout } = await user.run(['compare', original, dub, '--verbose']);
  assert.match(stdout, /versions of one video[^]*b adds +sound[^]*motion overall +0\.\d+ +0\.25 +passes/);
});

test('edits that the hashes cannot settle are found by looking', async () => {
  const edits = {
    half: { filter: 'trim=3:9.5,setpts=PTS-STARTPTS', codec: [...h264(), '-af', 'atrim=3:9.5,asetpts=PTS-STARTPTS'] },
    slice: { filter: 'crop=ih*9/16:ih:iw*0.3:0' },
    tilted: { filter: 'rotate=4*PI/180,crop=iw*0.84:ih*0.84' },
    drifting: { filter: 'crop=284:160:18+12*sin(t*1.7):10+7*sin(t*2.3)' },
    desktop: {
      filter: 'scale=224:126,pad=320:200:12:40:0xf0f0f0,drawbox=0:0:320:20:navy:fill',
      codec: [...h264(), '-an'],
    },
    double: { filter: 'setpts=PTS/2', codec: [...h264(), '-an'] },
  };
  for (const [name, edit] of Object.entries(edits)) {
    const copy = await makeCopy(original, join(work, `${name}.mp4`), edit);
    const { groups, versions } = await scan([original, copy], isolated());
    assert.equal(groups.length + versions.length, 1, name);
  }
  const limited = await scan([original, join(work, 'half.mp4')], isolated({ durationTolerancePercent: 25 }));
  assert.deepEqual([limited.groups, limited.versions], [[], []]);
});

test('a long silent video is matched to copies that were cut anywhere, and not to another with its titles', async () => {
  const films = join(work, 'films');
  mkdirSync(films);
  const make = (name, draw, seconds, keys) =>
    makeVideo(join(films, name), {
      draw,
      seconds,
      fps: 4,
      size: '160x90',
      codec: [...h264(), '-g', keys, '-sc_threshold', 0],
    });
  const [film, titles, other] = [fastCuts('long', 6), fastCuts('long', 6), fastCuts('episode', 6)];
  await make('whole.mp4', film, 900, 9);
  await make('middle.mkv', (t) => film(t + 237), 530, 14);
  await make('episode.mp4', (t) => (t < 120 ? titles(t) : other(t)), 900, 9);
  const { groups, versions } = await scan([films], isolated());
  assert.deepEqual(
    [groups.map(({ files }) => files.map(({ path }) => basename(path))), versions],
    [[['whole.mp4', 'middle.mkv']], []],
  );
  assert.equal(Math.round(groups[0].files[1].offsetSeconds), 237);
});

test('clips from one fixed camera stay apart', async () => {
  const clips = join(work, 'clips');
  mkdirSync(clips);
  for (let day = 0; day < 5; day++)
    await makeVideo(join(clips, `${day}.mp4`), {
      draw: scene(day, { backdrop: 'yard', drift: 0, objects: 1 }),
      seconds: 5,
      size: '160x90',
    });
  const { groups, versions } = await scan([clips], isolated());
  assert.deepEqual([groups, versions], [[], []]);
});

test('the looks grow with the number of files, however many pairs are nominated', async () => {
  const videos = madeUpCopies(60).map((hash, i) => ({ ...hash, contentId: String(i), durationSeconds: 1.5 ** i }));
  const nominations = videos.flatMap((a, i) => videos.slice(i + 1).map((b) => ({ a, b, score: 1 })));
  let looks = 0;
  const inspections = {
    inspect: async (pairs) => pairs.map(() => (looks++, { verdict: 'different', verified: false, reason: '' })),
  };
  assert.deepEqual(
    await findFamilies([], nominations, { inspections, search: {}, reachPercent: 55, canRead: () => true }),
    [],
  );
  assert.ok(looks >= videos.length / 2 && looks <= 3 * videos.length, `${looks} looks`);
});

test('where the looks rank copies in a circle, the first file is not one that another replaces', async () => {
  const [source, trimmed, web] = madeUpCopies(3).map((hash, i) => ({
    ...hash,
    contentId: String(i),
    durationSeconds: 60,
  }));
  const adds = (own, other) => [
    ...(other === trimmed ? [{ kind: 'footage' }] : []),
    // The look that errs: it takes the trimmed copy for sharper than the source.
    ...((own === source && other === web) || (own === trimmed && other === source) ? [{ kind: 'picture' }] : []),
  ];
  const look = ([a, b]) => {
    const isSharper = (own, other) => Number(adds(own, other).some(({ kind }) => kind === 'picture'));
    return {
      ...{ verdict: 'copy', match: { distance: 0, missingSeconds: 5, extraSeconds: 5 } },
      ...{ a: { additions: adds(a, b) }, b: { additions: adds(b, a) }, lead: isSharper(b, a) - isSharper(a, b) },
    };
  };
  const inspections = { inspect: async (pairs) => pairs.map(look) };
  const videos = [source, trimmed, web];
  for (const first of videos) {
    const judging = { inspections, search: {}, reachPercent: 55, canRead: () => true };
    const [{ keeper }] = await arrange([{ videos, favourites: [first] }], [], 'look', judging);
    assert.equal(keeper, source);
  }
});
