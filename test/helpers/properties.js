import fc from 'fast-check';

/** Checks a property on the same inputs in every run. */
export function check(property, numRuns = 200) {
  return fc.assert(property, { seed: 1, numRuns });
}
