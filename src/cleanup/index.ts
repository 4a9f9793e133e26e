export { applyCleanup, type ApplyOptions } from './apply.js';
export type { FileSnapshot } from './snapshot.js';
export type { KeepRule } from './keeper.js';
export { planCleanup, type CleanupGroup, type CleanupPlan, type Move, type PlanOptions, type Remark } from './plan.js';
export { readReport } from './report-file.js';
export type { CleanupReport } from './report-input.js';
export { undoCleanup, type UndoOptions, type UndoOutcome, type UndoResult } from './undo.js';
export { addDecision, listDecisions, loadKeepApart, removeDecision } from '../decisions/store.js';
export type { DecidedVideo, Decision, DecisionOptions } from '../decisions/store.js';
