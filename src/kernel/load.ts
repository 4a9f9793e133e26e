import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scanHamming } from './hamming.js';
import type { Kernel } from './kernel.js';
import { dct3d, packSigns, resize } from './transforms.js';

export interface KernelStatus {
  name: 'native' | 'typescript';
  /** The vector instructions in use: `avx512`, `avx2` or `portable`. */
  vectors: string;
  /** Why the addon did not load, and the remedy. */
  problem?: string;
}

export interface Addon {
  /** The vector instructions that this processor has, best first. */
  vectors: string[];
  createKernel(vectors: string): Kernel;
}

export const typescriptKernel: Kernel = { resize, dct3d, packSigns, scanHamming };

const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BUILT_ADDONS = ['build/Release/vidtwin.node', 'build-cmake/Release/vidtwin.node'];
const REMEDY = 'Install a C++ compiler, make and Python, then run "npm rebuild vidtwin" (in a checkout, "npm install")';

let chosen: { kernel: Kernel; status: KernelStatus } | undefined;
let hasWarned = false;

export function kernel(): Kernel {
  return (chosen ??= choose()).kernel;
}

export function kernelStatus(): KernelStatus {
  return (chosen ??= choose()).status;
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
  const path = named ? resolve(named) : BUILT_ADDONS.map((file) => resolve(PACKAGE_ROOT, file)).find(existsSync);
  if (!path) throw new Error('it is not built');
  return createRequire(import.meta.url)(path) as Addon;
}

function choose(): { kernel: Kernel; status: KernelStatus } {
  const fallback = { name: 'typescript', vectors: 'portable' } as const;
  if (process.env.VIDTWIN_NATIVE === '0') return { kernel: typescriptKernel, status: fallback };
  try {
    const addon = loadAddon();
    const [vectors] = addon.vectors;
    return { kernel: addon.createKernel(vectors), status: { name: 'native', vectors } };
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0];
    return {
      kernel: typescriptKernel,
      status: { ...fallback, problem: `the native addon did not load (${cause}). ${REMEDY}` },
    };
  }
}
