import type { Command } from 'commander';

export type ClusterFlags = object;

export function addClusterFlags(command: Command): Command {
  return command;
}

export function clusterOptionsFrom(flags: ClusterFlags): object {
  void flags;
  return {};
}
