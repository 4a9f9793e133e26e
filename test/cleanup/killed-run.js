// Applies or undoes a plan, and is killed just before the given change to the disk.
import { interceptChanges, systemError } from './faults.js';

const { command, plan, fatalStep, hasLinks } = JSON.parse(process.argv[2]);
let steps = 0;
interceptChanges((name) => {
  if (name === 'link' && !hasLinks) throw systemError('EPERM', name);
  // A sync changes nothing that a kill could tell from the step after it.
  if (name !== 'sync' && ++steps === fatalStep) process.kill(process.pid, 'SIGKILL');
});
if (command === 'apply') await (await import('../../dist/cleanup/apply.js')).applyCleanup(plan);
else await (await import('../../dist/quarantine/undo.js')).undoCleanup(plan.quarantine);
