import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { formatDuration } from '../../../util/units.js';
import type { SideName } from '../../timing.js';
import { Button, Dialog } from '../controls.js';
import { useKeys } from '../state/keys.js';
import type { Pair } from './comparison.js';
import { SIDES } from './playback.js';
import { shareAcross } from './timelines.js';
import { useFrames } from './use-frames.js';

/** Screen pixels for each pixel of the larger picture. 0 fits it to the window. */
const ZOOMS = [0, 1, 2, 4];
/** Of the picture, for each press of an arrow key. */
const PAN_SHARE = 0.05;
/** For a file that states none. */
const USUAL_FRAME_RATE = 25;

export function toggleFullScreen(element: HTMLElement): void {
  // Phones that have no full screen for pages lack the method, and any browser may refuse.
  (document.fullscreenElement ? document.exitFullscreen() : element.requestFullscreen?.())?.catch(() => {});
}

/** Full-size frames of both videos, drawn at one size, side by side or on either side of a wipe. */
export function CloseUp({ from, onClose, ...pair }: Pair & { from: number; onClose: () => void }): VNode {
  const { sides, passages, isMirrored } = pair;
  const files = SIDES.map((side) => sides[side].file);
  const frameRate = files[0].frameRate || USUAL_FRAME_RATE;
  const lastFrame = Math.max(Math.round(passages.at(-1)!.endSeconds * frameRate) - 1, 0);
  const [frame, setFrame] = useState(Math.min(Math.floor(from * frameRate), lastFrame));
  // The middle of a frame's time, where rounding cannot give its neighbour.
  const { frames, isLoading } = useFrames(pair, (frame + 0.5) / frameRate);
  const [isWipe, setWipe] = useState(true);
  const [wipePercent, setWipePercent] = useState(50);
  const [zoom, setZoom] = useState(0);
  const [centre, setCentre] = useState({ x: 0.5, y: 0.5 });
  const body = useRef<HTMLDivElement>(null);
  const drag = useRef<{ x: number; y: number } | undefined>(undefined);

  const [larger] = files.toSorted((x, y) => y.width * y.height - x.width * x.height);
  const [width, height] = [larger.width, larger.height].map((side) => (side * zoom) / devicePixelRatio);
  const step = (by: number): void => setFrame((now) => Math.min(Math.max(now + by, 0), lastFrame));
  const within = (share: number): number => Math.min(Math.max(share, 0), 1);
  const pan = (dx: number, dy: number): void => setCentre(({ x, y }) => ({ x: within(x + dx), y: within(y + dy) }));
  useKeys(
    {
      ',': () => step(-1),
      '.': () => step(1),
      w: () => setWipe(!isWipe),
      z: () => setZoom(ZOOMS[(ZOOMS.indexOf(zoom) + 1) % ZOOMS.length]),
      f: () => toggleFullScreen(body.current!),
      ArrowLeft: () => pan(-PAN_SHARE, 0),
      ArrowRight: () => pan(PAN_SHARE, 0),
      ArrowUp: () => pan(0, -PAN_SHARE),
      ArrowDown: () => pan(0, PAN_SHARE),
    },
    { isInDialog: true },
  );
  const follow = (event: PointerEvent): void => {
    if (!drag.current) return;
    if (zoom > 0) pan((drag.current.x - event.clientX) / width, (drag.current.y - event.clientY) / height);
    else if (isWipe) setWipePercent(shareAcross(event) * 100);
    drag.current = { x: event.clientX, y: event.clientY };
  };

  const layer = (side: SideName): VNode => {
    const { file, label } = sides[side];
    const { url, message, seconds } = frames?.[side] ?? {};
    const isFlipped = side === 'b' && isMirrored;
    const placed = { width: `${width}px`, height: `${height}px`, translate: `${-centre.x * 100}% ${-centre.y * 100}%` };
    const clipPath = isWipe && side === 'b' ? `inset(0 0 0 ${wipePercent}%)` : '';
    const facts = [`${file.width}×${file.height}`, seconds !== undefined && exactTime(seconds), isFlipped && 'flipped'];
    return (
      <figure class={`layer ${side}`} style={{ clipPath }}>
        {url && (
          <img
            src={url}
            alt={`A frame of ${file.name}`}
            class={`${zoom > 0 ? 'zoomed' : ''} ${isFlipped ? 'flipped' : ''}`}
            style={zoom > 0 ? placed : {}}
            draggable={false}
          />
        )}
        {message && <p class="pane-message">{message}</p>}
        <figcaption>
          <strong>{label}</strong>
          <span>{file.name}</span>
          <em>{facts.filter(Boolean).join(' · ')}</em>
        </figcaption>
      </figure>
    );
  };
  return (
    <Dialog title="A closer look" class="close-up" onClose={onClose}>
      <div ref={body} class="close-up-body">
        <div
          class={`stage ${isWipe ? 'wipe' : ''} ${zoom > 0 ? 'pannable' : ''}`}
          aria-busy={isLoading}
          onPointerDown={(event) => {
            drag.current = { x: event.clientX, y: event.clientY };
            event.currentTarget.setPointerCapture(event.pointerId);
            follow(event);
          }}
          onPointerMove={follow}
          onLostPointerCapture={() => (drag.current = undefined)}
        >
          {SIDES.map(layer)}
          {isWipe && <i class="wipe-line" style={{ left: `${wipePercent}%` }} />}
          {isWipe && (
            <input
              type="range"
              aria-label="Position of the wipe"
              value={wipePercent}
              onPointerDown={(event) => event.stopPropagation()}
              onInput={({ currentTarget }) => setWipePercent(currentTarget.valueAsNumber)}
            />
          )}
        </div>
        <div class="transport">
          <Button icon="left" label="Previous frame" shortcut="," onClick={() => step(-1)} />
          <Button icon="right" label="Next frame" shortcut="." hasFocus onClick={() => step(1)} />
          <input
            type="range"
            aria-label="Frame"
            {...{ min: 0, max: lastFrame, value: frame }}
            onInput={({ currentTarget }) => setFrame(currentTarget.valueAsNumber)}
          />
          <div class="segmented" role="group" aria-label="Layout">
            {['Wipe', 'Side by side'].map((name, i) => (
              <Button isPressed={isWipe === (i === 0)} onClick={() => setWipe(i === 0)}>
                {name}
              </Button>
            ))}
          </div>
          <div class="segmented" role="group" aria-label="Zoom">
            {ZOOMS.map((level) => (
              <Button isPressed={level === zoom} onClick={() => setZoom(level)}>
                {level === 0 ? 'Fit' : `${level}:1`}
              </Button>
            ))}
          </div>
          <Button icon="expand" label="Full screen" shortcut="F" onClick={() => toggleFullScreen(body.current!)} />
          <Button icon="close" label="Close" onClick={onClose} />
        </div>
      </div>
    </Dialog>
  );
}

function exactTime(seconds: number): string {
  return `${formatDuration(Math.floor(seconds))}.${String(Math.floor((seconds % 1) * 100)).padStart(2, '0')}`;
}
