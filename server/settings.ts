import { isIP } from 'node:net';
import { z } from 'zod';
import { usableCpus, usableMemory } from './machine.js';

const UNITS: Readonly<Record<string, number>> = {
  '': 1,
  b: 1,
  kb: 1e3,
  mb: 1e6,
  gb: 1e9,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
};
/** Timers overflow past this. */
const MOST_MS = 2 ** 31 - 1;
/** Node keeps an idle connection this much longer than it says. */
const KEEP_ALIVE_MARGIN_MS = 1000;
const HOUR_MS = 3_600_000;
/** Positions in a body and in an array are 32-bit. */
const MOST_BYTES = 2 ** 31 - 1;
/** Lets the last accepted job run to its deadline, and its reply be sent. */
const SHUTDOWN_MARGIN_MS = 5000;

function numeric(schema: z.ZodNumber): z.ZodType<number> {
  return z.preprocess(
    (value) => (typeof value === 'string' && /^[\d.e+-]+$/i.test(value) ? Number(value) : value),
    schema,
  );
}

function whole(least: number, most: number): z.ZodType<number> {
  const wrong = `it must be a whole number from ${least} to ${most}`;
  return numeric(z.number(wrong).int(wrong).min(least, wrong).max(most, wrong));
}

function bytes(least: number, most: number): z.ZodType<number> {
  const inBytes = (value: unknown): unknown => {
    const [, count, unit] = /^([\d.]+) ?([a-z]+)$/i.exec(String(value)) ?? [];
    return unit && Object.hasOwn(UNITS, unit.toLowerCase())
      ? Math.round(Number(count) * UNITS[unit.toLowerCase()])
      : value;
  };
  return z.preprocess(inBytes, whole(least, most));
}

function oneOf<const Choice extends string>(...choices: [Choice, ...Choice[]]): z.ZodType<Choice> {
  return z.enum(choices, `it must be one of ${choices.join(', ')}`);
}

function isAddressRange(text: string): boolean {
  const [, address, bits = '1'] = /^(.*?)(?:\/(\d+))?$/.exec(text) ?? [];
  const fits = Number(bits) >= 1 && Number(bits) <= (isIP(address) === 4 ? 32 : 128);
  return (isIP(address) !== 0 && fits) || ['loopback', 'linklocal', 'uniquelocal'].includes(text);
}

function isOrigin(text: string): boolean {
  return text === '*' || /^[a-z][a-z\d+.-]*:\/\/[^\s/?#*A-Z]+$/.test(text);
}

function list(item: z.ZodString): z.ZodType<string[]> {
  return z.preprocess(
    (value) => (typeof value === 'string' ? value.split(',').map((text) => text.trim()) : value),
    z.array(item),
  );
}

const flops = numeric(z.number('it must be a number').positive('it must be above 0'));

/** Each description is also the setting's line in `--help`. */
const schema = z.strictObject({
  host: z.string().default('127.0.0.1').describe('The address to listen on. Default: 127.0.0.1'),
  port: whole(0, 65_535).default(3000).describe('The port; 0 picks a free one. Default: 3000'),
  logLevel: oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent')
    .default('info')
    .describe('trace, debug, info, warn, error, fatal or silent. Default: info'),
  backend: oneOf('auto', 'native', 'embedded')
    .default('auto')
    .describe('auto, embedded, or native, which fails if no library loads. Default: auto'),
  lapack: z.string().optional().describe("The native library's path, where the usual names do not find it"),
  workers: whole(1, 1024).default(usableCpus).describe('Worker threads. Default: the CPUs that the process may use'),
  maxBodyBytes: bytes(1, MOST_BYTES)
    .default(256 << 20)
    .describe('The largest body, before and after decompression. Default: 256MiB'),
  maxResultBytes: bytes(1, MOST_BYTES)
    .default(512 << 20)
    .describe('The largest result, judged from shapes. Default: 512MiB'),
  maxFlops: flops
    .default(2e12)
    .describe('The most estimated work for one request. Default: 2e12, enough for a 4000 x 4000 SVD'),
  maxQueue: whole(1, 1_000_000)
    .default(1024)
    .describe('The most requests that may be uploading or queued. Default: 1024'),
  maxPendingBytes: bytes(1, Number.MAX_SAFE_INTEGER)
    .optional()
    .describe('The most bytes of bodies and replies in progress. Default: an eighth of the memory, or one body'),
  workerHeapBytes: bytes(16 << 20, Number.MAX_SAFE_INTEGER)
    .default(4 * 2 ** 30)
    .describe("Each worker's JavaScript heap, which holds strings but no numbers. Default: 4GiB"),
  timeoutMs: whole(1, MOST_MS)
    .default(60_000)
    .describe('The time for a direct call, queueing included; its upload may take as long again. Default: 60000'),
  stallTimeoutMs: whole(1, MOST_MS)
    .default(10_000)
    .describe('How long an upload or a download may pause. Default: 10000'),
  keepAliveMs: whole(1, MOST_MS - KEEP_ALIVE_MARGIN_MS)
    .default(75_000)
    .describe("How long an idle connection stays open; set it above your balancer's time. Default: 75000"),
  drainDelayMs: whole(0, MOST_MS)
    .default(0)
    .describe('After SIGTERM, how long to go on taking work while /readyz says 503. Default: 0'),
  shutdownTimeoutMs: whole(1, MOST_MS)
    .optional()
    .describe('How long accepted work then has to finish. Default: the timeout and 5000 more'),
  apiKeys: list(z.string().regex(/^[!-~]+$/, 'a key is one or more ASCII characters, with no blank'))
    .default([])
    .describe('Keys, between commas; /v1 then needs one as a bearer token. Default: none'),
  rateLimit: z
    .preprocess((value) => (value === 'off' ? 0 : value), whole(0, 1e9))
    .default(0)
    .describe('Requests a minute, for each key or address. Default: off'),
  trustProxy: list(
    z.string().refine(isAddressRange, 'each must be an address, a range such as 10.0.0.0/8, loopback or uniquelocal'),
  )
    .default([])
    .describe('Addresses or ranges of proxies whose X-Forwarded-For is believed. Default: none'),
  corsOrigins: list(
    z.string().refine(isOrigin, 'each must be * or an origin with no path, such as https://example.org:8443'),
  )
    .default([])
    .describe('Origins whose pages may call, between commas, or *. Default: none'),
  routines: list(z.string().min(1, 'each must be a path'))
    .default([])
    .describe('Paths of modules that hold routines of your own, between commas. Default: none'),
  redisUrl: z
    .string()
    .refine((text) => /^rediss?:\/\//.test(text) && URL.canParse(text), 'it must be a redis:// or rediss:// URL')
    .optional()
    .describe("Where jobs are queued and kept, for all replicas. Default: this process's memory"),
  jobTimeoutMs: whole(1, MOST_MS).default(HOUR_MS).describe('How long a job may compute. Default: 3600000'),
  maxJobFlops: flops
    .optional()
    .describe('The most estimated work for one job. Default: 100 times that for one request'),
  jobTtlMs: whole(1, MOST_MS).default(HOUR_MS).describe('How long an ended job is kept. Default: 3600000'),
  maxJobBytes: bytes(1, Number.MAX_SAFE_INTEGER)
    .optional()
    .describe("The most bytes of jobs' bodies and results that are kept. Default: an eighth of the memory"),
  warmUpMs: whole(0, 60_000)
    .default(1500)
    .describe('The most time spent warming up before listening; 0 is none. Default: 1500'),
  shortcut: oneOf('on', 'off').default('on').describe('Accepted, and does nothing'),
});

type Unset = 'lapack' | 'redisUrl';
export type Settings = Required<Omit<z.output<typeof schema>, Unset>> & Pick<z.output<typeof schema>, Unset>;
export type SettingName = keyof Settings;

export interface SettingInfo {
  readonly name: SettingName;
  readonly variable: string;
  readonly flag: string;
  readonly description: string;
}

const SECRET = new Set<unknown>(['apiKeys', 'redisUrl']);
const UNPREFIXED = new Set(['host', 'port', 'logLevel']);

export const SETTINGS: readonly SettingInfo[] = Object.entries(schema.shape).map(([name, field]) => {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const variable = (UNPREFIXED.has(name) ? '' : 'NUMSERVE_') + flag.toUpperCase().replaceAll('-', '_');
  return { name: name as SettingName, flag, variable, description: field.description ?? '' };
});

/** Checks settings, given as values or as text, and fills in the defaults. The error names each one that is wrong. */
export function resolveSettings(given: Partial<Record<SettingName, unknown>>): Settings {
  const { data, error } = schema.safeParse(given);
  if (!data) {
    const faults = error.issues.map(({ path: [name], message }) => {
      const setting = SETTINGS.find((known) => known.name === name);
      const shown = SECRET.has(name) ? 'wrong' : JSON.stringify(given[name as SettingName]);
      return setting ? `${setting.variable} (--${setting.flag}) is ${shown}: ${message}` : message;
    });
    throw new Error(faults.join('\n'));
  }
  return {
    ...data,
    maxPendingBytes: data.maxPendingBytes ?? Math.max(Math.floor(usableMemory() / 8), data.maxBodyBytes),
    maxJobFlops: data.maxJobFlops ?? Math.min(100 * data.maxFlops, Number.MAX_VALUE),
    maxJobBytes: data.maxJobBytes ?? Math.floor(usableMemory() / 8),
    shutdownTimeoutMs: data.shutdownTimeoutMs ?? Math.min(data.timeoutMs + SHUTDOWN_MARGIN_MS, MOST_MS),
  };
}
