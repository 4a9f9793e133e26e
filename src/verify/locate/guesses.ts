import { TRANSPOSE, type Orientation } from '../../match/space/placement.js';
import type { Area } from '../../match/space/plane.js';
import { dotProduct } from '../../util/linear.js';
import { indices, maxBy } from '../../util/statistics.js';
import { centred, compose, cornerGap, fromArea, innerArea, type Geometry } from './affine.js';
import { normalise } from './likeness.js';
import { summedAreas, THUMBNAIL_SIDE, type Thumbnail } from './thumbnail.js';

/** Where a video's picture may lie in its frame. */
export interface Layout {
  /** The frame less its bars, then any other guesses. */
  pictures: Area[];
  /** Of the frame as shown. */
  aspect: number;
}

/** A guess at where the two videos show the same thing. */
export interface Guess {
  areas: [Area, Area];
  /** Of the second. */
  orientation: Orientation;
  /** The pictures that the areas are parts of. */
  pictures: [Area, Area];
}

const ZOOMS = [0.87, 0.75];
/** An inset or a crop is from this share of the largest size that fits, and is tried at steps of a ninth of its size. */
const INSET = { smallest: 0.45, sizeStep: 0.9, placeStep: 0.11 };
const CELLS = 10;
/** So that a symmetrical picture is not called mirrored, nor a plain one zoomed, on the strength of noise. */
const HANDICAP = 0.01;
/** Guesses whose corners are this near lead to the same fit. */
const SAME_GUESS = 0.08;
const NOISE = CELLS * CELLS * 0.25;

export const geometryOf = ({ areas, orientation }: Guess): Geometry => [
  fromArea(areas[0]),
  fromArea(areas[1], orientation),
];

/** Each picture on each of the other's, in every orientation, and a little zoomed either way. The plainest is first. */
export function pictureGuesses(first: Layout, second: Layout): Guess[] {
  const zoomed = (area: Area, zoom: number): Area => innerArea(compose(fromArea(area), centred(zoom)));
  const isAll = ({ pictures }: Layout, area: Area): boolean => area === pictures[0] || area.width * area.height === 1;
  return first.pictures.flatMap((one) =>
    second.pictures.flatMap((other) => {
      // Two frames can hold the same inset and still be different videos, such as two slides with one animation.
      if (!isAll(first, one) && !isAll(second, other)) return [];
      const sizes: [Area, Area][] = [[one, other]];
      for (const zoom of ZOOMS) sizes.push([zoomed(one, zoom), other], [one, zoomed(other, zoom)]);
      return sizes.flatMap((areas) =>
        indices(2 * TRANSPOSE).map((orientation): Guess => ({ areas, orientation, pictures: [one, other] })),
      );
    }),
  );
}

/** Either picture, in its own shape, anywhere inside the other: a slice, a crop, or a window on a desktop. */
export function insetGuesses(first: Layout, second: Layout): Guess[] {
  const pictures: [Area, Area] = [first.pictures[0], second.pictures[0]];
  const sizes = [
    ...placesWithin(first, second).map((area): [Area, Area] => [area, pictures[1]]),
    ...placesWithin(second, first).map((area): [Area, Area] => [pictures[0], area]),
  ];
  return sizes.flatMap((areas) => [0, 1].map((orientation) => ({ areas, orientation, pictures })));
}

function placesWithin(outer: Layout, inner: Layout): Area[] {
  const [[space], [picture]] = [outer.pictures, inner.pictures];
  const shape = (inner.aspect * picture.width) / picture.height / outer.aspect;
  const offsets = (room: number, size: number): number[] => {
    const steps = 2 * Math.ceil(Math.max(room - size, 0) / (2 * INSET.placeStep * size) - 1e-6);
    return indices(steps + 1).map((i) => ((room - size) * i) / (steps || 1));
  };
  const places: Area[] = [];
  for (let size = 1; size >= INSET.smallest; size *= INSET.sizeStep) {
    const width = size * Math.min(space.width, space.height * shape);
    const height = width / shape;
    if (Math.min(width, height) * THUMBNAIL_SIDE < 2 * CELLS) break;
    for (const top of offsets(space.height, height))
      for (const left of offsets(space.width, width))
        places.push({ left: space.left + left, top: space.top + top, width, height });
  }
  return places;
}

/** The best few distinct guesses: those under which each of `probes` most resembles one of `others`. */
export function bestGuesses(guesses: Guess[], probes: Thumbnail[], others: Thumbnail[], count: number): Guess[] {
  const [describeFirst, describeSecond] = [describer(probes), describer(others)];
  let scored = guesses.map((guess, i) => {
    const candidates = describeSecond(guess.areas[1]);
    let total = 0;
    for (const own of describeFirst(guess.areas[0])) {
      const turned = unturned(own, guess.orientation);
      let best = 0;
      for (const other of candidates) best = Math.max(best, dotProduct(turned, other));
      total += best;
    }
    return { guess, score: total / probes.length - HANDICAP * (Number(i > 0) + Number(guess.orientation > 0)) };
  });
  const chosen: Guess[] = [];
  while (chosen.length < count && scored.length > 0) {
    const { guess } = maxBy(scored, ({ score }) => score)!;
    const taken = geometryOf(guess);
    chosen.push(guess);
    scored = scored.filter((other) =>
      geometryOf(other.guess).some((side, i) => cornerGap(side, taken[i]) > SAME_GUESS),
    );
  }
  return chosen;
}

/** Gives the coarse edges of one area of each frame. Guesses in a row often share an area. */
function describer(frames: Thumbnail[]): (area: Area) => Float32Array[] {
  const sums = frames.map(({ pixels }) => summedAreas(pixels, THUMBNAIL_SIDE));
  let last: { area: Area; edges: Float32Array[] } | undefined;
  return (area) => {
    if (last?.area === area) return last.edges;
    const borders = (start: number, length: number): number[] =>
      indices(CELLS + 1).map((i) =>
        Math.min(Math.round((start + (length * i) / CELLS) * THUMBNAIL_SIDE), THUMBNAIL_SIDE),
      );
    const [columns, rows] = [borders(area.left, area.width), borders(area.top, area.height)];
    last = { area, edges: sums.map((frame) => coarseEdges(frame, columns, rows)) };
    return last.edges;
  };
}

/** Each cell's mean, less that of the cells around it. */
function coarseEdges(sums: Int32Array, columns: number[], rows: number[]): Float32Array {
  const meanOf = (left: number, top: number, right: number, bottom: number): number => {
    const [upper, lower] = [rows[top] * (THUMBNAIL_SIDE + 1), rows[bottom] * (THUMBNAIL_SIDE + 1)];
    const total =
      sums[lower + columns[right]] -
      sums[lower + columns[left]] -
      sums[upper + columns[right]] +
      sums[upper + columns[left]];
    return total / ((columns[right] - columns[left]) * (rows[bottom] - rows[top]) || 1);
  };
  const edges = new Float32Array(CELLS * CELLS);
  for (let y = 0; y < CELLS; y++) {
    for (let x = 0; x < CELLS; x++) {
      const around = meanOf(Math.max(x - 2, 0), Math.max(y - 2, 0), Math.min(x + 3, CELLS), Math.min(y + 3, CELLS));
      edges[y * CELLS + x] = meanOf(x, y, x + 1, y + 1) - around;
    }
  }
  return normalise(edges, NOISE);
}

/** The first picture as the second stores it. */
function unturned(values: Float32Array, orientation: Orientation): Float32Array {
  if (orientation === 0) return values;
  const out = new Float32Array(values.length);
  for (let y = 0; y < CELLS; y++) {
    for (let x = 0; x < CELLS; x++) {
      const [column, row] = [orientation & 1 ? CELLS - 1 - x : x, orientation & 2 ? CELLS - 1 - y : y];
      out[orientation & TRANSPOSE ? column * CELLS + row : row * CELLS + column] = values[y * CELLS + x];
    }
  }
  return out;
}
