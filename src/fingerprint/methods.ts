/**
 * A method is a way from a file to a fingerprint. Add one when the same file and options would give other bytes.
 *
 * 1. Views of the picture.
 * 2. The same views and one more, a window on a backdrop, and beside them the sound and the scouts. It may be thin.
 */
export const CURRENT_METHOD = 2;

/** The earlier methods whose fingerprints can be compared with today's, the latest first. */
export const EARLIER_METHODS: readonly number[] = [1];

export function isComparable(method: number): boolean {
  return method === CURRENT_METHOD || EARLIER_METHODS.includes(method);
}
