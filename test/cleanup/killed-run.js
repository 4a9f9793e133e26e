// Applies, undoes or purges a plan, and is killed just before the given change to the disk.
import { interceptChanges, systemError } from './faults.js';

const { command, plan, fatalStep, hasLinks } = JSON.parse(process.argv[2]);
let steps = 0;
interceptChanges((name) => {
  if (name === 'link' && !hasLinks) throw systemError('EPERM', name);
  // These change nothing that a kill could tell from the step after them.
  if (!['sync', 'chown'].includes(name) && ++steps === fatalStep) process.kill(process.pid, 'SIGKILL');
});
if (command === 'apply') await (await import('../../dist/cleanup/apply.js')).applyCleanup(plan);
else if (command === 'purge')
  await (await import('../../dist/quarantine/purge.js')).purgeQuarantine(plan.quarantine, { apply: true });
else await (await import('../../dist/quarantine/undo.js')).undoCleanup(plan.quarantine);
