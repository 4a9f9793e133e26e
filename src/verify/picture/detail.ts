import { coherenceOf, type Energies, type Measured } from './octaves.js';

/** What the headers claim for the shared part of one picture. */
export interface Claim {
  pixels: number;
  /** A second, weighed by codec. */
  bits: number;
  /** A codec for editing, which nobody uses to shrink a file. */
  isMaster: boolean;
}

export interface DetailVerdict {
  /** Why each has, or may have, detail that the other lacks. */
  reasons: [string | undefined, string | undefined];
  /** From -1 when the first is the better, to 1 when the second is. */
  lead: number;
}

/**
 * Noise and blocks add energy too, so energy alone does not tell the source. But only a sharper picture holds the other's
 * own detail more strongly than the other does: by this share, in an octave that it leads by this much.
 */
const SHARPER = [
  { strength: 1.015, energy: 1.04 },
  { strength: 1.002, energy: 1.2 },
];
/** And it must not trail in any finer octave, as a small copy with ringing edges does. */
const FINER_ENERGY = 0.95;
/** No codec strengthens detail this much and leaves it so well matched. A sharpening or softening filter does. */
const FILTERED = { strength: 1.15, coherence: 0.6 };
/** More energy than this in the finest octave is too much to put down to blocks on the word of the headers. */
const BUSIER_ENERGY = 1.5;
/** Two pictures hold the same when every octave agrees this well, or its error is too faint to see, and the larger
 * file has no more grain than this. Errors and grain are mean squares in the finest octave. */
const EQUAL = { coherence: 0.8, energy: 1.15, faintError: 0.15, grain: 0.3, losslessError: 0.8 };
/** Headers that differ by less than these claim the same. */
const CLAIM = { pixels: 1.1, bits: 1.2 };
const LEAD = { measured: 1, claimed: 0.5, tied: 0.1 };
const JUDGED_OCTAVES = 3;

/**
 * Which of two pictures of one scene has real detail that the other lacks. One frame can flatter either, so it cannot
 * overturn the headers alone. That is a doubt if `isFinal`, and is otherwise left to the check, which sees more frames.
 */
export function judgeDetail(
  { octaves, withoutEach }: Pick<Measured, 'octaves' | 'withoutEach'>,
  claims: [Claim, Claim],
  isFinal: boolean,
): DetailVerdict {
  const verdict = judgeOctaves(octaves, claims);
  const isAgainstHeaders = Math.abs(verdict.lead) === LEAD.measured && compareClaims(claims).claimed * verdict.lead < 0;
  // However slightly, and with any one frame left out.
  const leansThatWay = (some: Energies[]): boolean =>
    some.slice(0, JUDGED_OCTAVES).some(({ aa, bb, ab }) => ab > (verdict.lead < 0 ? bb : aa));
  if (!isAgainstHeaders || withoutEach.every(leansThatWay)) return verdict;
  const smaller = Number(verdict.lead > 0);
  if (withoutEach.every((some) => isBusier(sidesOf(some)[smaller]))) return mayBeNoise(smaller);
  const reason = isFinal ? 'the smaller of the two is the sharper in one frame, and not in the others' : undefined;
  return { reasons: [reason, reason], lead: -LEAD.tied * verdict.lead };
}

function judgeOctaves(measured: Energies[], claims: [Claim, Claim]): DetailVerdict {
  const sides = sidesOf(measured);
  const [octaves] = sides;
  const only = (side: number, reason: string | undefined, lead: number): DetailVerdict => ({
    reasons: side === 0 ? [reason, undefined] : [undefined, reason],
    lead: side === 0 ? -lead : lead,
  });
  const { pixels, bits, claimed } = compareClaims(claims);
  const doubt = (reason: string): DetailVerdict => ({ reasons: [reason, reason], lead: LEAD.tied * claimed });

  const larger = pixels || bits;
  const [finest] = sides[Number(larger > 0)];
  if (octaves.every(isEqual) && (larger === 0 || finest.aa - finest.bb <= EQUAL.grain)) {
    // Nothing shrinks a video without loss, so if none shows, the smaller is the likelier source.
    const isLossless = finest.aa + finest.bb - 2 * finest.ab <= EQUAL.losslessError;
    const master = Number(claims[1].isMaster) - Number(claims[0].isMaster);
    return { reasons: [undefined, undefined], lead: LEAD.tied * (master || (isLossless ? -larger : larger)) + 0 };
  }
  const sharper = sides.findIndex(isSharper);
  if (sharper >= 0) {
    const shrinking = Math.log2(claims[sharper].pixels / claims[1 - sharper].pixels) / 2;
    // Shrinking softens the octaves at and just below the smaller picture's limit.
    const unaffected = sides[sharper].slice(shrinking > 0.05 ? Math.ceil(shrinking + 0.3) : 0);
    const isFiltered = unaffected.some(
      (one) => one.ab / one.bb >= FILTERED.strength && coherenceOf(one) >= FILTERED.coherence,
    );
    if (isFiltered) return doubt('one of the two was sharpened or softened, and either may be the source');
    return only(sharper, 'it has more detail than the other copy', LEAD.measured);
  }
  // What differs is grain or a codec's noise. The headers say which is likelier to be real.
  if (pixels * bits < 0) return doubt('their fine detail differs, and neither is clearly the better');
  const busier = sides.findIndex(isBusier);
  if (busier >= 0 && claimed !== (busier ? 1 : -1)) return mayBeNoise(busier);
  if (claimed === 0) return { reasons: [undefined, undefined], lead: 0 };
  const more = pixels === 0 ? 'a higher bit rate' : 'more pixels';
  return only(Number(claimed > 0), `it has ${more} than the other copy, and finer grain`, LEAD.claimed);
}

/** The octaves that count, with each picture as the first in turn. */
function sidesOf(measured: Energies[]): Energies[][] {
  const octaves = measured.slice(0, JUDGED_OCTAVES);
  return [octaves, octaves.map(({ aa, bb, ab }) => ({ aa: bb, bb: aa, ab }))];
}

function mayBeNoise(busier: number): DetailVerdict {
  const reason = 'one of the two has more fine detail, which may be noise';
  return { reasons: [reason, reason], lead: LEAD.tied * (busier ? 1 : -1) };
}

/** Each is 1 where the second claims more, -1 where the first does, and else 0. */
function compareClaims(claims: [Claim, Claim]): { pixels: number; bits: number; claimed: number } {
  const [pixels, bits] = (['pixels', 'bits'] as const).map((field) => {
    const ratio = claims[1][field] / claims[0][field];
    return Math.sign(Math.trunc(Math.log(ratio) / Math.log(CLAIM[field]))) || 0;
  });
  return { pixels, bits, claimed: Math.sign(pixels + bits) };
}

function isEqual(octave: Energies): boolean {
  const { aa, bb, ab } = octave;
  if (aa + bb - 2 * ab <= EQUAL.faintError) return true;
  return coherenceOf(octave) >= EQUAL.coherence && Math.max(aa / bb, bb / aa) <= EQUAL.energy;
}

function isBusier(octaves: Energies[]): boolean {
  return octaves.every(({ aa, bb }, level) => aa / bb >= (level ? 1 : BUSIER_ENERGY));
}

function isSharper(octaves: Energies[]): boolean {
  return octaves.some(
    ({ aa, bb, ab }, level) =>
      SHARPER.some(({ strength, energy }) => ab / bb >= strength && aa / bb >= energy) &&
      octaves.slice(0, level).every((finer) => finer.aa / finer.bb >= FINER_ENERGY),
  );
}
