import type { Area } from '../../kernel/kernel.js';
import { kernel } from '../../kernel/load.js';
import { TRANSPOSE, type Orientation } from './placement.js';

/** A small square picture. */
export interface Plane {
  side: number;
  values: Float32Array;
}

export type { Area };

export const WHOLE: Area = { left: 0, top: 0, width: 1, height: 1 };

export function toPlane(bytes: Uint8Array, scale: number, orientation: Orientation): Plane {
  const side = Math.sqrt(bytes.length);
  const values = new Float32Array(bytes.length);
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      const column = orientation & 1 ? side - 1 - x : x;
      const row = orientation & 2 ? side - 1 - y : y;
      values[y * side + x] = scale * bytes[orientation & TRANSPOSE ? column * side + row : row * side + column];
    }
  }
  return { side, values };
}

/** The `area` of a picture at a new size. Beyond the edges, the edges repeat. */
export function resample({ side, values }: Plane, area: Area, outSide: number): Plane {
  return { side: outSide, values: kernel().resample(values, side, area, outSide) };
}

/** What is left when broad shading is taken away. Changes of brightness and gamma mostly are broad shading. */
export function edgesOf({ side, values }: Plane, soften: boolean): Plane {
  return { side, values: kernel().edges(values, side, soften) };
}
