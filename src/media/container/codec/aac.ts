import { expectPlain } from '../types.js';
import { BitReader } from './bits.js';

const LOW_COMPLEXITY = 2;
const EXPLICIT_RATE = 15;
/** The number of 24 kHz. Lower rates have higher numbers. */
const HALVED_RATE = 6;
const CHANNELS = [0, 1, 2, 3, 4, 5, 6, 8];

/** From an AudioSpecificConfig of ISO/IEC 14496-3. */
export function aacChannels(config: Buffer | undefined): number {
  expectPlain(config, 'no AAC configuration');
  const read = new BitReader(config);
  const [profile, rate, layout] = [read.bits(5), read.bits(4), read.bits(4)];
  expectPlain(profile <= 5 && rate !== EXPLICIT_RATE && CHANNELS[layout], 'an unusual AAC configuration');
  // High-efficiency AAC can make stereo of one channel, and need say so only inside its frames.
  expectPlain(layout > 1 || (profile === LOW_COMPLEXITY && rate < HALVED_RATE), 'perhaps parametric stereo');
  return CHANNELS[layout];
}
