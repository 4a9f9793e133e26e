import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expiringPlaceAt, Surroundings } from '../../dist/files/places-around.js';
import { isExpiringPlace, managedPlaceOf, placeRank } from '../../dist/files/places.js';
import { scratchFolder } from '../helpers/folders.js';

const FILED = [
  '/home/me/Videos/2019/Summer holiday/elf.mp4',
  '/films/Trash (2014)/Trash (2014).mkv',
  '/films/Sync/Archive/Hard Copy 1999.mp4',
  '/films/Photos/library/daily/TV/Media/a.mov',
  'D:\\Videos\\Recycling\\DCIM\\a.mp4',
];

/** Makes the files, which are names or `[name, content]`, and gives the first one's path. */
function tree(...files) {
  const root = scratchFolder();
  const paths = files.map((file) => {
    const [name, content = ''] = [file].flat();
    fs.mkdirSync(dirname(join(root, name)), { recursive: true });
    fs.writeFileSync(join(root, name), content);
    return join(root, name);
  });
  return paths[0];
}

const bondOf = (files, seconds = 60) => new Surroundings([]).bondOf(tree(...files), seconds);

async function sidecarsOf(...files) {
  const video = tree(...files);
  const sidecars = await new Surroundings([]).sidecarsOf(video);
  return sidecars.map(({ path }) => relative(dirname(video), path).replaceAll('\\', '/')).sort();
}

test('trash, old versions, snapshots and caches expire', () => {
  const expiring = [
    '/home/me/.local/share/Trash/files/a.mp4',
    '/mnt/usb/.Trash-1000/files/a.mp4',
    'C:\\$Recycle.Bin\\S-1-5-21\\$R0A.mp4',
    '/volume1/video/#recycle/a.mp4',
    '/sdcard/DCIM/.trashed-1700000000-VID_1.mp4',
    '/Sync/.stversions/a.mp4',
    '/versions/VID_9~20240301-101500.mp4',
    '/Resilio/.sync/Archive/a.mp4',
    '/Dropbox/.dropbox.cache/old_files/a.mp4',
    '/nextcloud/data/me/files_versions/a.mp4',
    '/nextcloud/data/me/files_trashbin/files/a.mp4',
    '/tank/.zfs/snapshot/monday/a.mp4',
    '/backup/daily.3/a.mp4',
    '/films/Plex Versions/Optimized for TV/a.mp4',
    '/Movies/Trip.fcpbundle/Day 1/Transcoded Media/Proxy Media/a.mov',
    '/Pictures/Photos Library.photoslibrary/resources/derivatives/a.mov',
  ];
  assert.deepEqual([...expiring, ...FILED].filter(isExpiringPlace), expiring);
});

test('a link does not hide that its target expires', async () => {
  const link = join(scratchFolder(), 'filed.mp4');
  fs.symlinkSync(tree('.stversions/a.mp4'), link);
  assert.match(await expiringPlaceAt(link), /old versions/);
});

test('libraries, discs and camera cards are known by their names', () => {
  const managed = [
    '/Pictures/Photos Library.photoslibrary/originals/4/a.mov',
    '/Pictures/iPhoto Library/Masters/a.mov',
    '/Movies/iMovie Library.imovielibrary/Trip/Original Media/a.mov',
    '/Movies/iMovie Events.localized/Trip/a.mov',
    '/Movies/Trip.fcpbundle/Day 1/Original Media/a.mov',
    '/Pictures/Lightroom Library.lrlibrary/0a/originals/a.mov',
    '/Music/iTunes/iTunes Media/Home Videos/a.m4v',
    '/Movies/TV/Media.localized/Movies/a.m4v',
    '/var/lib/Plex Media Server/Metadata/a.mp4',
    '/rips/Film/video_ts/VTS_01_1.VOB',
    '/rips/Film/BDMV/STREAM/00001.m2ts',
    'E:\\PRIVATE\\AVCHD\\BDMV\\STREAM\\00000.MTS',
    '/card/XDROOT/Clip/C0001.MXF',
    '/card/BPAV/CLPR/001_01/001_01.MP4',
    '/card/PRIVATE/M4ROOT/CLIP/C0001.MP4',
    '/card/CONTENTS/VIDEO/0001AB.MXF',
  ];
  assert.deepEqual([...managed, ...FILED].filter(managedPlaceOf), managed);
});

test('a filed copy outranks a second copy, a download and the trash, under any common folder', () => {
  const ladder = [
    ['Videos/Trip/elf.mp4', 'Videos/Elf (2003).mp4', 'Videos/Photocopy.mp4'],
    ['Videos/elf (1).mp4', 'Videos/elf - Copy.mp4', 'Videos/elf copy 2.mp4', 'Videos/Copy of elf.mp4'],
    ['Downloads/elf.mp4', 'Desktop/elf.mp4', 'Videos/New folder (2)/elf.mp4'],
    ['Downloads/elf(1).mp4', 'tmp/elf.sync-conflict-20240301-101500-ABC.mp4', 'Temp/elf (conflicted copy 2024).mp4'],
    ['.Trash/elf.mp4'],
  ];
  const rung = fc.nat(ladder.length - 1).chain((i) => fc.constantFrom(...ladder[i]).map((name) => [i, name]));
  const property = fc.property(fc.constantFrom('/', '/tmp/x/', '/home/Desktop/'), rung, rung, (top, [i, a], [j, b]) => {
    assert.equal(Math.sign(placeRank(top + a) - placeRank(top + b)), Math.sign(j - i));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a library or a disc under any name is known by its own files', async () => {
  const cases = [
    [/library/, 'Work/2024/a.mov', 'Work/Catalog.lrcat'],
    [/library/, 'Music/Videos/a.m4v', 'Music/iTunes Library.itl'],
    [/library/, 'Shows/Media/a.m4v', 'Shows/TV Library.tvlibrary/Library.tvdb'],
    [/disc/, 'Film/VTS_01_1.VOB', 'Film/VTS_01_0.IFO'],
    [/disc/, 'Film/STREAM/00001.m2ts', 'Film/index.bdmv'],
    [/disc/, 'Shoot/Clip/C0001.MXF', 'Shoot/DISCMETA.XML'],
  ];
  for (const [place, ...files] of cases) assert.match(await bondOf(files), place);
  assert.equal(await bondOf(['Film/rip.mkv', 'Film/VTS_01_0.IFO', 'Film/VTS_01_1.VOB']), undefined);
  assert.equal(await bondOf(['Movies/a.mov', 'Photos.photoslibrary/database/Photos.sqlite']), undefined);
});

test('the video of a photo belongs to it, but a film does not belong to its poster', async () => {
  const photos = [
    ['IMG_1.MOV', 'IMG_1.JPG'],
    ['beach.mov', 'Beach.heic'],
    ['IMG_1_HEVC.MOV', 'IMG_1.HEIC'],
    ['IMG_1.HEIC.mov', 'IMG_1.HEIC'],
    ['PXL_2024.mp4', 'PXL_2024.MP.jpg'],
    ['caf\u00e9.mp4', 'cafe\u0301.jpeg'],
  ];
  for (const files of photos) assert.match(await bondOf(files, 3), /belongs to the photo/, files[0]);
  assert.match(await bondOf(['DJI_0001.MP4', 'DJI_0001.JPG'], 600), /belongs to the photo/);
  assert.equal(await bondOf(['film.mkv', 'film.jpg'], 600), undefined);
  assert.equal(await bondOf(['clip.mp4', 'clip-poster.jpg', 'clip2.jpg'], 3), undefined);
});

test('a video belongs to a project that names it, or that lies beside it and cannot be read', async () => {
  const naming = (name) => `<clip src="file:///x/${encodeURI(name)}"/>`;
  const held = [
    ['a.mov', 'a.kdenlive'],
    ['a.mov', ['edit.drp', 'PK\x03\x04']],
    ['Footage/a.mov', 'edit.aep'],
    ['day 1/cam/my été.mov', ['edit.prproj', gzipSync(naming('my été.mov'))]],
    ['cam/a.mov', ['edit.veg', Buffer.from('C:\\cam\\A.MOV', 'utf16le')]],
    ['part7.ts', ['index.m3u8', '#EXTINF:4\npart7.ts\n']],
  ];
  for (const files of held) assert.match(await bondOf(files), /belongs to the project/, String(files));
  assert.equal(await bondOf(['a.mov', ['edit.mlt', naming('b.mov')]]), undefined);
  assert.equal(await bondOf(['Holiday/a.mov', 'scene.blend']), undefined);
});

test('sidecars are found under the names that programs give them', async () => {
  const names = [
    ...['Film.en.forced.srt', 'film.NFO', 'Film.mp4.xmp', 'Film-poster.jpg', 'FilmM01.XML', 'Film.info.json'],
    ...['Film.mp4.supplemental-metadata.json', 'Subs/Film/2_English.srt', 'Subs/Film.de.srt'],
  ];
  const strangers = ['Film2.srt', 'Film.2.mkv', 'Film.2.srt', 'Film.avi', 'Film.avi.json', '._Film.mp4', 'Other.mp4'];
  assert.deepEqual(await sidecarsOf('Film.mp4', ...names, ...strangers), names.sort());
  assert.deepEqual(await sidecarsOf('Film-live.mp4', 'Film.mp4', 'Film.srt'), []);
});

test("Takeout's numbered and shortened names lead to their own videos", async () => {
  const files = ['a.mp4.json', 'a.mp4(1).json', 'a.mp4.supplemental-metadata(1).json'];
  assert.deepEqual(await sidecarsOf('a(1).mp4', 'a.mp4', ...files), files.slice(1));
  assert.deepEqual(await sidecarsOf('a.mp4', 'a(1).mp4', ...files), files.slice(0, 1));
  const long = '0123456789'.repeat(6);
  assert.deepEqual(await sidecarsOf(`${long}.mp4`, `${long.slice(0, 46)}.json`), [`${long.slice(0, 46)}.json`]);
});

test("a film's own folder holds its sidecars under any name, and a collection does not", async () => {
  const files = ['English.srt', 'Subs/2_French.srt', 'movie.nfo'];
  assert.deepEqual(await sidecarsOf('a.mkv', ...files, 'taxes.pdf'), files);
  assert.deepEqual(await sidecarsOf('a.mkv', 'b.mkv', 'c.mkv', 'd.mkv', ...files), []);
});
