import type { Settings as CommandSettings } from './settings.js';

export { createApp } from './app.js';
/** Only the command warms up. */
export type Settings = Omit<CommandSettings, 'warmUpMs'>;
