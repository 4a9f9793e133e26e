import type { Report } from '../report/report.js';
import { checkScanOptions, type ScanOptions } from '../scan/options.js';
import { scan as scanHere } from '../scan/scan.js';
import { checkPaths } from '../util/arguments.js';
import type { RunningWorker, WorkerOptions } from './worker/worker.js';

export type { RunningWorker, WorkerOptions };
export type { WorkerRoot } from './worker/roots.js';

export interface ClusterScanOptions extends ScanOptions {
  /** The URL of a Redis server. Hashing and closer looks are shared with the workers that are connected to it. */
  redis?: string;
}

/** Finds the near-duplicate videos in folders and files. It never changes a video, and no one file makes it fail. */
export async function scan(paths: string[], options: ClusterScanOptions = {}): Promise<Report> {
  checkPaths('paths', paths);
  checkScanOptions(options);
  if (options.redis === undefined) return scanHere(paths, options);
  const { joinCluster } = await import('./scanner/cluster.js');
  const { hasher, inspector, close } = await joinCluster(options.redis, options);
  return scanHere(paths, { ...options, hasher, inspector }).finally(close);
}

/** Serves the scans of other machines until it is closed. It resolves once it is connected. */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  return (await import('./worker/worker.js')).startWorker(options);
}
