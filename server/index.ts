export { createApp } from './app.js';
export type { Settings } from './settings.js';
