import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

function readWords(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').trim().split(/\s+/);
  } catch {
    return [];
  }
}

/** A control group's folder under `mount`, and each one above it. */
function foldersOf(mount: string, group = '/'): string[] {
  const path = posix.resolve('/', group);
  return [posix.join(mount, path), ...(path === '/' ? [] : foldersOf(mount, posix.dirname(path)))];
}

/** The tightest CPU quota on this process's control group or one above it, in version 2 or 1. Node 20 ignores quotas. */
export function cpuQuota(root = '/sys/fs/cgroup', groups = '/proc/self/cgroup'): number {
  const memberships = readWords(groups).map((line) => /^\d+:([^:]*):(.*)$/.exec(line) ?? []);
  const unified = memberships.find(([, controllers]) => controllers === '')?.[2];
  const [, named = 'cpu', own] = memberships.find(([, controllers]) => controllers?.split(',').includes('cpu')) ?? [];
  const quotas = [
    ...foldersOf(root, unified).map((folder) => readWords(`${folder}/cpu.max`)),
    ...[`${root}/cpu`, `${root}/${named}`]
      .flatMap((mount) => foldersOf(mount, own))
      .map((folder) => [...readWords(`${folder}/cpu.cfs_quota_us`), ...readWords(`${folder}/cpu.cfs_period_us`)]),
  ];
  return Math.min(...quotas.map(([time, period]) => Number(time) / Number(period)).filter((share) => share > 0));
}

export function usableCpus(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

export function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
