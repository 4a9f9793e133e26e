import { encodeFingerprint } from '../fingerprint/fingerprint-format.js';
import { makeFingerprint } from '../fingerprint/fingerprint.js';
import type { Footage } from '../fingerprint/footage.js';
import type { Cropdetect } from '../fingerprint/options.js';

/** The tasks of the Piscina pool. They only compute: processes are started and stopped on the main thread. */

export interface FingerprintTask {
  footage: Footage;
  cropdetect: Cropdetect;
}

/** Nothing comes back for a video with no detail in any frame. */
export default function fingerprint({ footage, cropdetect }: FingerprintTask): Uint8Array | undefined {
  const made = makeFingerprint(footage, cropdetect);
  return made.views.length > 0 ? encodeFingerprint(made) : undefined;
}

export { hashSteps } from '../fingerprint/timeline-steps.js';
