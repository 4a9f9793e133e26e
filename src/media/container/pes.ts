/** The packet header of ISO/IEC 13818-1, which transport and program streams share. */

export interface PesHeader {
  /** When the first frame that starts in the packet shows, and when it is decoded. Not every packet says. */
  times?: { shownAt: number; decodedAt: number };
  /** Where its contents start. */
  end: number;
}

export const LONGEST_PES_HEADER_BYTES = 36;
export const TICKS_PER_SECOND = 90_000;
const TIME_BYTES = 5;
const MOST_STUFFING_BYTES = 16;

/** `position` is that of the start code. Times are in ticks. */
export function readPesHeader(data: Buffer, position: number): PesHeader {
  let at = position + 6;
  const isMpeg2 = data[at] >> 6 === 2;
  const hasTime = !isMpeg2 || data[at + 1] >> 7 === 1;
  if (isMpeg2) at += 3;
  // MPEG-1 has stuffing, and may state a buffer size.
  while (!isMpeg2 && data[at] === 0xff && at < position + 6 + MOST_STUFFING_BYTES) at++;
  if (!isMpeg2 && data[at] >> 6 === 1) at += 2;
  const count = !hasTime ? 0 : data[at] >> 4 === 3 ? 2 : Number(data[at] >> 4 === 2);
  const end = isMpeg2 ? at + data[at - 1] : at + (count * TIME_BYTES || 1);
  if (count === 0) return { end };
  const [shownAt, decodedAt] = [at, at + (count - 1) * TIME_BYTES].map((from) => ticksAt(data, from));
  return decodedAt === undefined ? { end } : { times: { shownAt: shownAt ?? decodedAt, decodedAt }, end };
}

/** The 33 bits come in three parts, each with a 1 after it. */
function ticksAt(data: Buffer, at: number): number | undefined {
  if (!(data[at] & data[at + 2] & data[at + 4] & 1)) return undefined;
  return (
    ((data[at] >> 1) & 7) * 2 ** 30 + (data.readUInt16BE(at + 1) >> 1) * 2 ** 15 + (data.readUInt16BE(at + 3) >> 1)
  );
}
