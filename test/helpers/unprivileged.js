import { spawnSync } from 'node:child_process';

const SETPRIV = ['setpriv', '--inh-caps=-all', '--bounding-set=-dac_override,-dac_read_search'];
const isRoot = process.getuid() === 0;

/** The `via` option that makes file permissions apply to a command even when root runs it. */
export const unprivileged = isRoot ? SETPRIV : [];

/** Options for a test that needs `unprivileged`. */
export const needsPermissions = {
  skip:
    isRoot &&
    spawnSync(SETPRIV[0], [...SETPRIV.slice(1), 'true']).status !== 0 &&
    'root cannot drop its privileges here',
};
