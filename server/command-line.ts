import { parseArgs } from 'node:util';
import { resolveSettings, SETTINGS, type SettingName, type Settings } from './settings.js';
import { VERSION } from './version.js';

function help(): string {
  const settings = SETTINGS.map(
    ({ flag, variable, description }) => `  --${flag} VALUE, ${variable}\n      ${description}`,
  );
  return [
    'Usage: numserve [flags]',
    '',
    "Serves the Fortran standard library's numeric routines over HTTP; open /docs for the API.",
    'Each setting is a flag or an environment variable, and the flag wins. Sizes may end in kB, MB, GB, KiB, MiB or GiB.',
    '',
    ...settings,
    '  --help, -h',
    '  --version, -v',
  ].join('\n');
}

/** The settings to run with, or text to print instead. Throws if a flag or a value is wrong. */
export function readCommandLine(args: string[], environment: NodeJS.ProcessEnv): Settings | string {
  const flags = Object.fromEntries(SETTINGS.map(({ flag }) => [flag, { type: 'string' } as const]));
  const options = {
    ...flags,
    help: { type: 'boolean', short: 'h' },
    version: { type: 'boolean', short: 'v' },
  } as const;
  const values: Record<string, string | boolean | undefined> = parseArgs({ args, options }).values;
  if (values.help) return help();
  if (values.version) return VERSION;
  const given: Partial<Record<SettingName, unknown>> = {};
  // Compose and Kubernetes often pass a variable that is not set as an empty one.
  for (const { name, flag, variable } of SETTINGS) given[name] = (values[flag] ?? environment[variable]) || undefined;
  return resolveSettings(given);
}
