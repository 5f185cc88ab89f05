import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { ROOT } from './environment.js';

/** Runs a program to its end, and gives what it printed. */
export async function output(command: string, args: string[], { env = {}, cwd = ROOT } = {}) {
  return (
    await promisify(execFile)(command, args, { cwd, env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0', ...env } })
  ).stdout;
}

export function scratchFolder() {
  const folder = mkdtempSync(`${tmpdir()}/numserve-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** A Python that has these modules. A distribution's packages are often only in its own. */
export function pythonWith(modules: string) {
  return ['python3', '/usr/bin/python3'].find((python) => spawnSync(python, ['-c', `import ${modules}`]).status === 0);
}
