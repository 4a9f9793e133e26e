import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { child, children, ID, parseBlock, parseElement, unsigned } from '../../dist/media/container/ebml.js';
import { packAsMatroska } from '../../dist/media/container/pack.js';

const info = { width: 64, height: 48 };

const anyPacket = fc.record({
  seconds: fc.nat(10_000),
  isKey: fc.boolean(),
  data: fc
    .tuple(fc.oneof(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 300_000 })), fc.nat(255))
    .map(([length, byte]) => Buffer.alloc(length, byte)),
});

test('packed packets of any mix of sizes read back whole and in order', () => {
  const property = fc.property(fc.array(anyPacket, { minLength: 1 }), (packets) => {
    const stream = Buffer.concat(packAsMatroska(info, { codecId: 'V_VP9', packets }));
    assert.equal(parseElement(stream, parseElement(stream, 0).end).end, stream.length);
    const unpacked = children(child(stream, ID.segment), ID.cluster).map((cluster) => {
      const { isKey, data } = parseBlock(ID.simpleBlock, child(cluster, ID.simpleBlock));
      return [unsigned(child(cluster, ID.timestamp)) / 1000, isKey, data];
    });
    assert.deepEqual(
      unpacked,
      packets.map(({ seconds, isKey, data }) => [seconds, isKey, data]),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 100, unbiased: true });
});
