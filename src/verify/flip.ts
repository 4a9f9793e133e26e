import { inverted } from '../match/time/timing.js';
import { rounded } from '../util/range.js';
import type { Inspection } from './inspector.js';

/** The same inspection, with its two files the other way round. */
export function flipped(inspection: Inspection): Inspection {
  if (!('match' in inspection)) return inspection;
  const { a, b, lead, match } = inspection;
  const { offset, speed } = inverted({ offset: match.offsetSeconds, speed: match.speed });
  return {
    ...inspection,
    ...{ a: b, b: a, lead: -lead + 0 },
    match: {
      ...match,
      ...{ offsetSeconds: rounded(offset, 2), speed: rounded(speed, 5) },
      ...{ missingSeconds: match.extraSeconds, extraSeconds: match.missingSeconds },
      segments: match.segments.map((segment) => ({ a: segment.b, b: segment.a })),
    },
  };
}
