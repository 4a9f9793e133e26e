export { applyCleanup, type ApplyOptions } from './apply.js';
export type { FileSnapshot } from '../quarantine/snapshot.js';
export type { KeepRule } from './keeper.js';
export { planCleanup, type CleanupGroup, type CleanupPlan, type Move, type PlanOptions, type Remark } from './plan.js';
export { readReport } from '../report/read-report.js';
export type { CleanupReport } from '../report/schema.js';
export { undoCleanup, type UndoOptions, type UndoOutcome, type UndoResult } from '../quarantine/undo.js';
export { addDecision, listDecisions, loadKeepApart, removeDecision } from '../store/decisions/store.js';
export type { DecidedVideo, Decision, DecisionOptions } from '../store/decisions/store.js';
