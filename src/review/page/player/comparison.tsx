import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatDuration } from '../../../util/units.js';
import type { FileView } from '../../api/index.js';
import { lengthOf, positionAt, type Passage, type SideName } from '../../timing.js';
import { Button } from '../controls.js';
import { languageName } from '../detail/facts.js';
import { useKeys } from '../state/keys.js';
import { BlankFrame, Thumbnail } from '../thumbnail.js';
import { CloseUp, toggleFullScreen } from './close-up.js';
import { Playback, SIDES } from './playback.js';
import { Strips, Timelines } from './timelines.js';
import { Track } from './track.js';

export interface Pair {
  sides: Record<SideName, { file: FileView; label: string }>;
  passages: Passage[];
  /** Whether one is the mirror image of the other. */
  isMirrored: boolean;
}

const SKIP_SECONDS = 5;

/** Two videos side by side and in step, with the ways to look and listen more closely. */
export function Comparison({ hasTimelines = false, ...pair }: Pair & { hasTimelines?: boolean }): VNode {
  const { sides, passages } = pair;
  const [, redraw] = useState({});
  const playback = useMemo(() => new Playback(passages, () => redraw({})), []);
  const player = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const [a, b] = player.current!.querySelectorAll('video');
    playback.tracks = { a: new Track(a, sides.a.file), b: new Track(b, sides.b.file) };
    redraw({});
    return () => playback.close();
  }, []);

  const sounds = soundsOf(pair);
  const [sound, setSound] = useState(0);
  const hear = (index: number): void => {
    setSound(index);
    for (const side of SIDES)
      playback.tracks![side].hear(sounds[index].side === side ? sounds[index].track : undefined);
    if (playback.hasStarted) playback.seek(playback.seconds);
  };
  const [isClose, setClose] = useState(false);
  const lookCloser = (): void => {
    if (playback.isPlaying) playback.toggle();
    setClose(true);
  };
  const { seconds, endSeconds, isPlaying, hasStarted } = playback;
  const canShow = endSeconds > 0 && SIDES.some((side) => !sides[side].file.unavailable);
  useKeys({
    ' ': () => playback.toggle(),
    ',': () => playback.seek(playback.seconds - SKIP_SECONDS),
    '.': () => playback.seek(playback.seconds + SKIP_SECONDS),
    h: () => hear((sound + 1) % sounds.length),
    f: () => toggleFullScreen(player.current!),
    z: canShow && lookCloser,
  });

  const posterSeconds = middleOf(passages);
  const time = `${formatDuration(seconds)} / ${formatDuration(endSeconds)}`;
  return (
    <>
      <section ref={player} class="player" aria-label="Side by side" aria-busy={playback.isWaiting}>
        <div class="panes" onClick={() => playback.toggle()}>
          {SIDES.map((side) => (
            <Pane {...sides[side]} track={playback.tracks?.[side]} poster={positionAt(passages, side, posterSeconds)} />
          ))}
        </div>
        <div class="transport">
          <Button
            look="primary"
            icon={isPlaying ? 'pause' : 'play'}
            label={isPlaying ? 'Pause' : 'Play'}
            onClick={() => playback.toggle()}
          />
          <input
            type="range"
            aria-label="Position"
            aria-valuetext={time}
            {...{ min: 0, max: endSeconds, step: 'any', value: seconds }}
            onInput={({ currentTarget }) => playback.seek(currentTarget.valueAsNumber)}
          />
          <span class="time">{time}</span>
          <select aria-label="Sound" value={sound} onChange={({ currentTarget }) => hear(currentTarget.selectedIndex)}>
            {sounds.map(({ name }, i) => (
              <option value={i}>{name}</option>
            ))}
          </select>
          <Button icon="zoom" shortcut="Z" isDisabled={!canShow} onClick={lookCloser}>
            Look closer
          </Button>
          <Button icon="expand" label="Full screen" onClick={() => toggleFullScreen(player.current!)} />
        </div>
        {(hasTimelines || passages.length > 1) && (
          <Timelines {...pair} seconds={hasStarted ? seconds : undefined} onSeek={(to) => playback.seek(to)} />
        )}
      </section>
      <Strips {...pair} onSeek={(to) => playback.seek(to)} />
      {isClose && <CloseUp {...pair} from={hasStarted ? seconds : posterSeconds} onClose={() => setClose(false)} />}
    </>
  );
}

function Pane(props: { file: FileView; label: string; track?: Track; poster?: { seconds: number } }): VNode {
  const { file, label, track, poster } = props;
  return (
    <figure class="pane">
      <video playsInline preload="auto" disablePictureInPicture />
      {!track?.hasPicture && (
        <div class="pane-cover">
          {poster && !file.unavailable ? (
            <Thumbnail file={file.id} seconds={Math.min(poster.seconds, file.durationSeconds)} />
          ) : (
            <BlankFrame />
          )}
        </div>
      )}
      {track?.message && <p class="pane-message">{track.message}</p>}
      <figcaption>
        <strong>{label}</strong>
        <span>{file.name}</span>
        {track?.source === 'preview' && <em>Converted preview</em>}
      </figcaption>
    </figure>
  );
}

function soundsOf({ sides }: Pair): { name: string; side?: SideName; track?: number }[] {
  const tracks = SIDES.flatMap((side) => {
    const { audioTracks, details } = sides[side].file;
    return Array.from({ length: audioTracks }, (_, track) => {
      const which = languageName(details?.audioLanguages[track]) ?? (audioTracks > 1 && `track ${track + 1}`);
      return { name: `Hear ${side === 'a' ? 'left' : 'right'}${which ? `: ${which}` : ''}`, side, track };
    });
  });
  return [{ name: tracks.length > 0 ? 'Sound off' : 'No sound' }, ...tracks];
}

/** Of the longest stretch that both have. */
function middleOf(passages: Passage[]): number {
  const [longest] = passages.toSorted((x, y) => Number(y.isCommon) - Number(x.isCommon) || lengthOf(y) - lengthOf(x));
  return longest ? (longest.startSeconds + longest.endSeconds) / 2 : 0;
}
