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

/** The tightest CPU quota on this process's control group or one above it, in version 2 or 1. Node 20 ignores quotas. */
export function cpuQuota(root = '/sys/fs/cgroup', groups = '/proc/self/cgroup'): number {
  const quotas = [[...readWords(`${root}/cpu/cpu.cfs_quota_us`), ...readWords(`${root}/cpu/cpu.cfs_period_us`)]];
  const own = readWords(groups).find((line) => line.startsWith('0::/'));
  for (let group = posix.resolve('/', own?.slice(3) ?? ''); ; group = posix.dirname(group)) {
    quotas.push(readWords(posix.join(root, group, 'cpu.max')));
    if (group === '/') break;
  }
  return Math.min(...quotas.map(([time, period]) => Number(time) / Number(period)).filter((share) => share > 0));
}

export function usableCpus(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

export function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
