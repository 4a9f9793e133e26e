import { lengthOf, type Range } from '../../util/range.js';
import { median } from '../../util/statistics.js';
import { LEAP_SECONDS, RESET_SECONDS, type KeyFrame, type Section } from './sections.js';

/** A packet's times, as its file's clock gives them. */
export interface Stamp {
  shownAt: number | undefined;
  decodedAt: number | undefined;
  isKey: boolean;
  position: number | undefined;
}

export interface Survey {
  /** One for a healthy clock, and none for a stream without times. */
  sections: Section[];
  keys: KeyFrame[];
  hasResets: boolean;
  frames: number;
}

export interface SurveyOptions {
  /** What the clock reads at the start of the file. */
  origin: number;
  frameRate: number;
  /** A broadcast has a frame every moment, so any long gap is a break. */
  isBroadcast: boolean;
}

/** The packets from one reset of the clock to the next. */
interface Epoch {
  times: number[];
  keys: Map<number, number>;
  /** The whole seconds in which there is sound. */
  heard: Set<number>;
}

/** A gap must be this many usual frames long, so that a slide show has no leaps. */
const LEAP_FRAMES = 10;
/** With no sound to go by, a gap is a picture that stands still unless it is this long, or longer than the footage. */
const SILENT_LEAP_SECONDS = 60;
/** A recorder that leaves out still frames also leaves many short gaps, and so has more time than this for its frames. */
const STEADY_SLACK = 1.05;

/** Follows the packets of a file, and finds where its clock resets or leaps. */
export class ClockSurvey {
  readonly #epochs: Epoch[] = [emptyEpoch()];
  #latest = -Infinity;
  #position = 0;
  #frames = 0;

  addPicture({ shownAt, decodedAt, isKey, position }: Stamp): void {
    this.#frames++;
    this.#position = position ?? this.#position;
    const time = shownAt ?? decodedAt;
    if (time === undefined) return;
    if (Math.min(time, decodedAt ?? time) < this.#latest - RESET_SECONDS) {
      this.#epochs.push(emptyEpoch());
      this.#latest = -Infinity;
    }
    if (decodedAt !== undefined) this.#latest = Math.min(time, decodedAt);
    const { times, keys } = this.#epochs.at(-1)!;
    times.push(time);
    if (isKey) keys.set(time, this.#position);
  }

  addSound({ shownAt }: Stamp): void {
    if (shownAt !== undefined) this.#epochs.at(-1)!.heard.add(Math.floor(shownAt));
  }

  result({ origin, frameRate, isBroadcast }: SurveyOptions): Survey {
    const survey: Survey = { sections: [], keys: [], hasResets: this.#epochs.length > 1, frames: this.#frames };
    for (const epoch of this.#epochs.filter(({ times }) => times.length > 0)) {
      const { runs, frameSeconds } = evenRuns(epoch, isBroadcast);
      const isWhole = runs.length === 1 && !survey.hasResets;
      for (const run of runs) {
        const start = survey.sections.at(-1)?.end ?? Math.max(run.start - origin, 0);
        const lastFrame = isWhole ? 1 / frameRate : frameSeconds || 1 / frameRate;
        survey.sections.push({ start, end: start + lengthOf(run) + lastFrame, clockStart: run.start });
        for (const [clock, position] of epoch.keys) {
          if (clock >= run.start && clock <= run.end)
            survey.keys.push({ seconds: start + clock - run.start, clock, position });
        }
      }
    }
    survey.keys.sort((a, b) => a.seconds - b.seconds);
    return survey;
  }
}

function emptyEpoch(): Epoch {
  return { times: [], keys: new Map(), heard: new Set() };
}

/** From the first frame to the last of each stretch between leaps. */
function evenRuns(epoch: Epoch, isBroadcast: boolean): { runs: Range[]; frameSeconds: number } {
  const times = Float64Array.from(epoch.times).sort();
  const steps = Array.from(times.subarray(1), (time, i) => time - times[i]);
  const frameSeconds = steps.length > 1 ? median(steps) : 0;
  const isLong = (step: number): boolean => step > Math.max(LEAP_SECONDS, LEAP_FRAMES * frameSeconds);
  const footage = steps.reduce((sum, step) => sum + (isLong(step) ? 0 : step), 0);
  const isSteady = footage > 0 && footage <= STEADY_SLACK * frameSeconds * steps.length;

  const runs = [{ start: times[0], end: times[0] }];
  for (const [i, step] of steps.entries()) {
    const gap = { start: times[i], end: times[i + 1] };
    const isJoin = (): boolean =>
      isSteady &&
      step > Math.min(SILENT_LEAP_SECONDS, footage) &&
      epoch.keys.has(gap.end) &&
      !isLong(steps[i - 1] ?? Infinity) &&
      !isLong(steps[i + 1] ?? Infinity);
    if (isLong(step) && (soundLeaps(epoch, gap) ?? (isBroadcast || isJoin())))
      runs.push({ start: gap.end, end: gap.end });
    else runs.at(-1)!.end = gap.end;
  }
  return { runs, frameSeconds };
}

/** Sound goes on under a picture that stands still, and stops with it at a leap. Nothing, if there is none around. */
function soundLeaps({ heard }: Epoch, gap: Range): boolean | undefined {
  const isHeardNear = (seconds: number): boolean => [-1, 0, 1].some((by) => heard.has(Math.floor(seconds) + by));
  const during = [...heard].filter((second) => second > gap.start && second < gap.end).length;
  if (during > lengthOf(gap) / 2) return false;
  return isHeardNear(gap.start) && isHeardNear(gap.end) ? true : undefined;
}
