import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { samplingPlans } from '../../dist/hashing/plan.js';

const spread = (lowest, highest) => fc.nat(1000).map((step) => lowest * (highest / lowest) ** (step / 1000));
const length = ({ start, end }) => end - start;

test('every plan stays inside the stretch, within the budget, and under the 255 moments of a fingerprint', () => {
  const sources = fc.tuple(
    spread(0.04, 100_000),
    spread(0.0005, 5),
    fc.option(spread(0.2, 5000)),
    fc.boolean(),
    fc.boolean(),
  );
  const property = fc.property(sources, ([seconds, perVideoSecond, keyGap, isIntra, mayThin]) => {
    const stretch = { start: 0, end: seconds };
    const keySeconds = keyGap
      ? Array.from({ length: Math.min(Math.ceil(seconds / keyGap), 20_000) }, (_, i) => i * keyGap)
      : undefined;
    const plans = samplingPlans({
      stretch,
      cost: { perVideoSecond, perKeyFrame: perVideoSecond / 10 },
      keySeconds,
      isIntra,
      mayThin,
    });
    assert.equal(plans.at(-1).route, 'through');
    for (const { route, reach, dense, instants, binSeconds } of plans) {
      const denseSeconds = dense.reduce((sum, range) => sum + length(range), 0);
      assert.ok((route === 'through' ? length(reach) : denseSeconds) * perVideoSecond <= 15.001);
      assert.ok(denseSeconds / binSeconds + instants.length <= 200);
      assert.ok([...instants, ...dense.flatMap(Object.values)].every((time) => time >= 0 && time <= seconds));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a thin plan has fewer instants, and in a long video only such as the full plan has', () => {
  const property = fc.property(spread(12, 20_000), spread(0.012, 0.2), (seconds, perKeyFrame) => {
    const keySeconds = Array.from({ length: seconds }, (_, i) => i);
    const source = {
      stretch: { start: 0, end: seconds },
      cost: { perKeyFrame, perVideoSecond: 10 * perKeyFrame },
      keySeconds,
    };
    const [[full], [thin]] = [false, true].map((mayThin) => samplingPlans({ ...source, mayThin }));
    assert.deepEqual([full.isThin, thin.isThin], [undefined, true]);
    assert.ok(thin.instants.length >= 6 && thin.instants.length <= 0.7 * full.instants.length);
    if (full.runs.length > 1) assert.ok(thin.instants.every((instant) => full.instants.includes(instant)));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
