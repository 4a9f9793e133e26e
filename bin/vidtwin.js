#!/usr/bin/env node
// This folder is CommonJS, since loading an ES module starts the threads that make file calls, and so fixes their number.
// The usual four would all wait on one slow drive.
process.env.UV_THREADPOOL_SIZE ??= '16';

/** As Node.js does for an `await` at the top of a module that never ends. */
const failUnfinished = () => (process.exitCode = 13);

process.once('beforeExit', failUnfinished);
import('../dist/bundle/main.js').then(async ({ main }) => {
  await main();
  process.off('beforeExit', failUnfinished);
});
