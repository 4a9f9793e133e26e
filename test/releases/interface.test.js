import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { describeInterface } from './interface.js';
import { storedFolder, THIS_PACKAGE } from './stored.js';

const promised = JSON.parse(readFileSync(join(storedFolder('1.0.0'), 'interface.json')));
const today = await describeInterface(THIS_PACKAGE, '1.0.0');

for (const [topic, words] of Object.entries(promised)) {
  test(`nothing is gone from the ${topic} of 1.0.0`, () => {
    assert.ok(words.length > 0);
    assert.deepEqual(
      words.filter((word) => !today[topic].includes(word)),
      [],
    );
  });
}
