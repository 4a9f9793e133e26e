import { sep } from 'node:path';
import { absolutePath, isWithin, realPath } from './paths.js';

/** `path` is as found, `real` has its links followed, and `base` is the folder from which globs may start to match. */
export type ExcludeTest = (path: string, real: string, base: string) => boolean;

/**
 * Each pattern counts both as a path, since real names hold brackets and stars too, and as a glob. A relative glob
 * matches at any depth below `base`, or from the working folder.
 */
export async function excludeTest(patterns: string[]): Promise<ExcludeTest> {
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import('picomatch');
  const paths = patterns.map(absolutePath);
  const realPaths = await Promise.all(paths.map((path) => realPath(path).catch(() => path)));
  // No negation: a name may start with "!". The flag lets a star match a newline.
  const options = { dot: true, nonegate: true, flags: process.platform === 'linux' ? 's' : 'si' };
  const matcher = (globs: string[]): ((path: string) => boolean) => {
    const expressions = globs.map((glob) => picomatch.makeRe(`${glob}{,/**}`, options));
    return (path) => expressions.some((expression) => expression.test(withSlashes(path)));
  };
  const globs = patterns.map((pattern) => withSlashes(pattern).replace(/\/+$/, ''));
  const matchesBelowBase = matcher(globs.filter((glob) => !/^\.{0,2}(\/|$)/.test(glob)).map((glob) => `**/${glob}`));
  const matchesWhole = matcher(globs.filter(Boolean).map(anchored));
  return (path, real, base) =>
    paths.some((excluded) => isWithin(path, excluded)) ||
    realPaths.some((excluded) => isWithin(real, excluded)) ||
    matchesWhole(path) ||
    matchesBelowBase(path.slice(base.endsWith(sep) ? base.length : base.length + 1));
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
