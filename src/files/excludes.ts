import { sep } from 'node:path';
import { absolutePath, isWithin, listedPath } from './paths.js';

/** `path` is as found, `real` has its links followed, and `base` is the folder from which globs may start to match. */
export type ExcludeTest = (path: string, real: string, base: string) => boolean;

export interface Excludes {
  test: ExcludeTest;
  /** The patterns that no test has matched so far. */
  unmatched(): string[];
}

/**
 * Each pattern counts both as a path, since real names hold brackets and stars too, and as a glob. A relative glob
 * matches at any depth below `base`, or from the working folder. An accent matches whether it is composed or not:
 * macOS and its shares store one form, and keyboards type the other.
 */
export async function compileExcludes(patterns: string[]): Promise<Excludes> {
  if (patterns.length === 0) return { test: () => false, unmatched: () => [] };
  const rules = await Promise.all(patterns.map(compile));
  return {
    test: (path, real, base) => {
      const found = [path.normalize(), real.normalize(), base.normalize()] as const;
      // Every rule is asked, so that one is not called idle because another got there first.
      const matching = rules.filter(({ test }) => test(...found));
      for (const rule of matching) rule.isUsed = true;
      return matching.length > 0;
    },
    unmatched: () => patterns.filter((_, i) => !rules[i].isUsed),
  };
}

async function compile(pattern: string): Promise<{ test: ExcludeTest; isUsed: boolean }> {
  const { default: picomatch } = await import('picomatch');
  const named = absolutePath(pattern);
  const [excluded, excludedReal] = [named, await listedPath(named).catch(() => named)].map((path) => path.normalize());
  // No negation: a name may start with "!". The flag lets a star match a newline.
  const options = { dot: true, nonegate: true, flags: process.platform === 'linux' ? 's' : 'si' };
  const matcher = (glob: string): ((path: string) => boolean) => {
    const expression = picomatch.makeRe(`${glob.normalize()}{,/**}`, options);
    return (path) => expression.test(withSlashes(path));
  };
  const glob = withSlashes(pattern).replace(/\/+$/, '');
  const matchesBelowBase = /^\.{0,2}(\/|$)/.test(glob) ? undefined : matcher(`**/${glob}`);
  const matchesWhole = glob === '' ? undefined : matcher(anchored(glob));
  const test: ExcludeTest = (path, real, base) =>
    isWithin(path, excluded) ||
    isWithin(real, excludedReal) ||
    matchesWhole?.(path) === true ||
    matchesBelowBase?.(path.slice(base.endsWith(sep) ? base.length : base.length + 1)) === true;
  return { test, isUsed: false };
}

/** The glob from the top of the file system. The working folder's own name is no glob, so it is escaped. */
function anchored(glob: string): string {
  const [start] = /^(?:[a-z]:)?\/|^(?:\.\.?(?:\/|$))*/i.exec(glob) ?? [''];
  const folder = withSlashes(absolutePath(start)).replace(/\/$/, '');
  return `${folder.replace(/[\\*?[\]{}()!+@|^$"]/g, '\\$&')}/${glob.slice(start.length)}`.replace(/\/$/, '');
}

function withSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}
