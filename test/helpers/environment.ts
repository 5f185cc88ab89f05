import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const SHARED_DATA = fileURLToPath(new URL('../../../shared/data', import.meta.url));
export const hasSharedData = existsSync(SHARED_DATA);

/** For `skipIf`. CI installs every tool and sets TEST_REQUIRE_TOOLS, so there a missing one fails instead. */
export function lacks(tool: string, present: boolean) {
  if (!present && process.env.TEST_REQUIRE_TOOLS) throw new Error(`${tool} is required, and was not found`);
  return !present;
}

export function lacksCommand(command: string, ...args: string[]) {
  return lacks([command, ...args].join(' '), spawnSync(command, args, { stdio: 'ignore' }).status === 0);
}
