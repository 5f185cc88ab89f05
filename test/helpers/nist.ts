import { readdirSync, readFileSync } from 'node:fs';
import { hasSharedData, SHARED_DATA } from './environment.js';

/** NIST's files hold certified values above, and data from line 61. */
export function nistSets(folder: string) {
  return (hasSharedData ? readdirSync(`${SHARED_DATA}/${folder}`) : []).map((file) => {
    const lines = readFileSync(`${SHARED_DATA}/${folder}/${file}`, 'utf8').split(/\r?\n/);
    const rows = lines
      .slice(60)
      .filter((line) => line.trim())
      .map((line) => line.trim().split(/\s+/).map(Number));
    return { name: file.replace('.dat', ''), lines, rows };
  });
}
