// How the closer looks grow in libraries of look-alikes. They are counted, and not taken.
import { madeUpEpisodes, madeUpSurveillance } from '../fixtures/made-up.js';
import { inScratchFolder } from './measure.js';
import { addToLibrary, scanWithStandIn } from '../fixtures/stand-in.js';

const LIBRARIES = [
  ['clips from one fixed camera', (count) => madeUpSurveillance(count).hashes, [1000, 10_000]],
  ['episodes with one opening', madeUpEpisodes, [50, 500]],
];

export async function countLooks() {
  for (const [name, make, counts] of LIBRARIES) {
    for (const count of counts) {
      await inScratchFolder(async (folder) => {
        await addToLibrary(folder, make(count), 0);
        const start = performance.now();
        const looks = await scanWithStandIn(folder);
        console.log(
          `${count} ${name}: ${looks} looks, and ${((performance.now() - start) / 1000).toFixed(1)} s of searching`,
        );
      });
    }
  }
}
