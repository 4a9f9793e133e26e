import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { PACKAGE_ROOT, prebuiltFile } from '../files/package-files.js';
import { scanHamming } from './hamming.js';
import { scanIndexed } from './hamming-index.js';
import type { Kernel } from './kernel.js';
import { edges, resample } from './planes.js';
import { blend, dots, scoreTimings, sumProducts, transform } from './spectra.js';
import { dct3d, packSigns, resize } from './transforms.js';

export interface KernelStatus {
  name: 'native' | 'typescript';
  /** The vector instructions in use: `avx512`, `avx2`, `neon` or `portable`. */
  vectors: string;
  /** Why the addon did not load, and the remedy. */
  problem?: string;
}

export interface Addon {
  interfaceVersion?: number;
  /** The vector instructions that this processor has, best first. */
  vectors: string[];
  createKernel(vectors: string): Kernel;
  /** Starts a program without forking, on Linux. Nothing comes back if it cannot. */
  launch(command: string[], takesInput: boolean): Launched | undefined;
}

/** A process and its sockets, as native/launch.h describes them. */
export type Launched = Record<'pid' | 'ending' | 'output' | 'errors' | 'input', number>;

interface Choice {
  kernel: Kernel;
  status: KernelStatus;
  addon?: Addon;
}

export const typescriptKernel: Kernel = {
  ...{ resize, dct3d, packSigns, scanHamming, scanIndexed },
  ...{ resample, edges, transform, dots, blend, sumProducts, scoreTimings },
};

/** A build from this folder's sources comes first: in a checkout, the prebuilt one may be from older sources. */
const ADDONS = ['build/Release/vidtwin.node', 'build-cmake/Release/vidtwin.node', prebuiltFile('vidtwin.node')];
/** The same as `kInterfaceVersion` in native/addon.cc. Raise both when a routine is added or changed. */
const INTERFACE_VERSION = 3;
const REMEDY = `Install a C++ compiler, make and Python, then run "npm run build:addon" in ${PACKAGE_ROOT} (or "npm rebuild vidtwin", where install scripts are allowed)`;

let chosen: Choice | undefined;
let hasWarned = false;

export function kernel(): Kernel {
  return (chosen ??= choose()).kernel;
}

export function kernelStatus(): KernelStatus {
  return (chosen ??= choose()).status;
}

/** The addon, if its kernel is the one in use. */
export function loadedAddon(): Addon | undefined {
  return (chosen ??= choose()).addon;
}

export function warnOnceWithoutAddon(
  warn: (message: string) => void = (message) => process.emitWarning(message),
): void {
  const { problem } = kernelStatus();
  if (problem === undefined || hasWarned) return;
  hasWarned = true;
  warn(`using the slower TypeScript kernel, which gives the same results: ${problem}`);
}

export function loadAddon(): Addon {
  const named = process.env.VIDTWIN_ADDON;
  const paths = named ? [resolve(named)] : ADDONS.map((file) => resolve(PACKAGE_ROOT, file)).filter(existsSync);
  const failures: unknown[] = [];
  for (const path of paths) {
    try {
      const addon = createRequire(import.meta.url)(path) as Addon;
      if (addon.interfaceVersion === INTERFACE_VERSION) return addon;
      failures.push(new Error(`${path} was built for another version of vidtwin`));
    } catch (error) {
      failures.push(error);
    }
  }
  throw (failures[0] as Error | undefined) ?? new Error(`it is not built for ${process.platform} ${process.arch}`);
}

function choose(): Choice {
  const fallback = { name: 'typescript', vectors: 'portable' } as const;
  if (process.env.VIDTWIN_NATIVE === '0') return { kernel: typescriptKernel, status: fallback };
  try {
    const addon = loadAddon();
    const [vectors] = addon.vectors;
    return { kernel: addon.createKernel(vectors), status: { name: 'native', vectors }, addon };
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0];
    return {
      kernel: typescriptKernel,
      status: { ...fallback, problem: `the native addon did not load (${cause}). ${REMEDY}` },
    };
  }
}
