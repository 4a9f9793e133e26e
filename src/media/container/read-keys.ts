import { inOrderAhead, NEIGHBOURING_READS_AT_ONCE } from '../../util/concurrency.js';
import { throwIfCancelled } from '../../util/errors.js';
import { prepareSplice, settingsIn } from './splice.js';
import { expectPlain, MAX_READ_BYTES, type Packet, type PacketIndex } from './types.js';

/** Chosen key frames in order, each with the packets after it up to its time, ready to be decoded as one stream. */
export async function readFromKeys(
  index: PacketIndex,
  untilByKey: Map<number, number>,
  { path, signal }: { path: string; signal: AbortSignal | undefined },
): Promise<Packet[]> {
  const packets: Packet[] = [];
  let bytes = 0;
  let settings: Buffer | undefined;
  // The first packet can hold settings that all later ones need. It is decoded unasked only if they cannot be taken out.
  const wanted = [...new Map([[0, -Infinity], ...untilByKey])].sort(([a], [b]) => a - b);
  const readKey = async ([key, until]: [number, number]): Promise<{ key: number; read: Packet[] }> => {
    throwIfCancelled(signal, path);
    return { key, read: await index.read(key, until) };
  };
  for await (const { key, read } of inOrderAhead(wanted, NEIGHBOURING_READS_AT_ONCE, readKey)) {
    // The unwritten part of a download is zeros, which are no frame.
    if (!read[0]?.data.some(Boolean)) continue;
    prepareSplice(index, read[0].data);
    if (!untilByKey.has(key) && (settings = settingsIn(index, read[0].data))) continue;
    // Frames that show before their key frame lean on earlier ones, which are not sent.
    for (const packet of read.filter(({ seconds }) => seconds >= read[0].seconds)) {
      packets.push(packet);
      bytes += packet.data.length;
    }
    expectPlain(bytes <= MAX_READ_BYTES, 'too much to hold');
  }
  expectPlain(packets.length > 0, 'no packets');
  if (settings?.length) packets[0] = { ...packets[0], data: Buffer.concat([settings, packets[0].data]) };
  return packets;
}
