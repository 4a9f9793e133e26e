import type { Command } from 'commander';
import { parseRedisUrl } from '../../cluster/address.js';
import { UsageError } from '../usage.js';

export interface ClusterFlags {
  redis?: string;
}

export function addClusterFlags(command: Command): Command {
  return command.option('--redis <url>', 'share the work with the workers on this Redis server', (text) =>
    parseRedisFlag('--redis', text),
  );
}

export function clusterOptionsFrom({ redis }: ClusterFlags): ClusterFlags {
  return { redis };
}

export function parseRedisFlag(flag: string, text: string): string {
  try {
    parseRedisUrl(flag, text);
    return text;
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}
