import { exactStep, shrink, sweeps, type Rect, type Survey, type Sweep } from './survey.js';

/** Each panel's share of the frame. A portrait picture in a wide frame leaves 0.34 on each side. */
const PANEL_SHARE = { least: 0.07, most: 0.4 };
/** The picture's edge must be this many times as sharp as anything in the panels, plus a codec's noise. */
const EDGE_RATIO = 2;
const NOISE_SHADES = 0.3;
const FRAMES_USED = 8;

/** For each line: how much the shades bend across it, and how much they step from the line before. */
interface Profile {
  sharpness: Float32Array;
  steps: Float32Array;
}

/** The picture between two equal panels that are blurred or plain, if there is one. */
export function betweenPanels(survey: Survey, rect: Rect): Rect | undefined {
  const { left, right, top, bottom } = sweeps(rect);
  const across = panelDepth(survey, left, right);
  if (across) return shrink(rect, { left: across, right: across });
  const down = panelDepth(survey, top, bottom);
  return down ? shrink(rect, { top: down, bottom: down }) : undefined;
}

function panelDepth(survey: Survey, near: Sweep, far: Sweep): number | undefined {
  const deepest = Math.floor(near.lines * PANEL_SHARE.most);
  const [one, other] = [profile(survey, near, deepest + 4), profile(survey, far, deepest + 4)];
  const sharpness = one.sharpness.map((value, line) => (value + other.sharpness[line]) / 2);
  let smoothest = 0;
  for (let line = 3; line <= deepest; line++) {
    smoothest = Math.max(smoothest, sharpness[line - 2]);
    if (line < near.lines * PANEL_SHARE.least || sharpness[line] <= EDGE_RATIO * smoothest + NOISE_SHADES) continue;
    const steps = one.steps.map((value, at) => value + other.steps[at]);
    const edge = [line, line + 1, line + 2].reduce((best, at) => (steps[at] > steps[best] ? at : best));
    const isSharp = (side: Profile): boolean =>
      Math.max(side.sharpness[edge - 1], side.sharpness[edge]) > smoothest + NOISE_SHADES;
    return isSharp(one) && isSharp(other) ? exactStep(steps, edge) : undefined;
  }
  return undefined;
}

function profile({ frames }: Survey, { origin, lineStep, pixelStep, length }: Sweep, lines: number): Profile {
  const used = frames.filter((_, i) => i % Math.ceil(frames.length / FRAMES_USED) === 0);
  const [sharpness, steps] = [new Float32Array(lines), new Float32Array(lines)];
  for (let line = 1; line < lines; line++) {
    let bend = 0;
    let step = 0;
    for (const frame of used) {
      for (let i = 0, at = origin + line * lineStep; i < length; i++, at += pixelStep) {
        bend += Math.abs(frame[at - lineStep] - 2 * frame[at] + frame[at + lineStep]);
        step += Math.abs(frame[at] - frame[at - lineStep]);
      }
    }
    sharpness[line] = bend / (length * used.length);
    steps[line] = step / (length * used.length);
  }
  return { sharpness, steps };
}
