import type { Settings as CommandSettings } from './settings.js';

export { createApp } from './app.js';

/** The settings of the first release, which a program may list in full. Later ones are optional. */
type Original =
  | 'host'
  | 'port'
  | 'logLevel'
  | 'backend'
  | 'workers'
  | 'maxBodyBytes'
  | 'maxResultBytes'
  | 'maxFlops'
  | 'maxQueue'
  | 'maxPendingBytes'
  | 'workerHeapBytes'
  | 'timeoutMs'
  | 'stallTimeoutMs'
  | 'shortcut'
  | 'drainDelayMs'
  | 'shutdownTimeoutMs'
  | 'apiKeys'
  | 'rateLimit'
  | 'trustProxy';

export type Settings = Pick<CommandSettings, Original> & Partial<CommandSettings>;
