import assert from 'node:assert/strict';
import fc from 'fast-check';
import { loadAddon, typescriptKernel } from '../../dist/kernel/load.js';

export const addon = loadAddon();
export const natives = addon.vectors.map((vectors) => addon.createKernel(vectors));
export const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 150 });
export const between = (min, max) => fc.integer({ min, max });
export const filled = (Type, length, limit, random) => Type.from({ length }, () => random() * limit);

/** Calls every kernel, insists that all agree, and gives the answer. */
export function inEveryKernel(call) {
  const expected = call(typescriptKernel);
  for (const kernel of natives) assert.deepEqual(call(kernel), expected);
  return expected;
}
