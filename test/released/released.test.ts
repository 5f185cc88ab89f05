// A program written against a release keeps working. Each JSON file here was recorded from one, and never changes.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { SETTINGS } from '../../server/settings.js';
import { ROOT } from '../helpers/environment.js';
import { MAIN, useService } from '../helpers/service.js';
import { exportsOf, requiredOf, surfaceOf } from './surface.js';

const service = useService({ shortcut: 'off', 'warm-up-ms': 100 });
const records = readdirSync(import.meta.dirname).filter((file) => file.endsWith('.json'));
const missing = (names: string, present: string[] = []) =>
  names.split(' ').filter((name) => name && !present.includes(name));

describe.each(records)('nothing has gone since %s', (file) => {
  const release = JSON.parse(readFileSync(`${import.meta.dirname}/${file}`, 'utf8'));

  it('from the OpenAPI document, and no request needs more', async () => {
    const document = (await service.api.get('/openapi.json')).body;
    const [surface, required] = [surfaceOf(document), requiredOf(document)];
    for (const [place, names] of Object.entries(release.document))
      expect(missing(names, surface[place]), place).toEqual([]);
    for (const [request, names] of Object.entries(release.required))
      expect(missing(required[request].join(' '), names.split(' ')), request).toEqual([]);
  });

  it('from the flags, variables and settings', () => {
    const help = spawnSync(process.execPath, [MAIN, '--help'], { encoding: 'utf8' }).stdout;
    for (const [name, line] of Object.entries(release.settings)) {
      expect(help).toContain(line);
      expect(SETTINGS.map((setting) => setting.name)).toContain(name);
    }
  });

  it("from the package's exports", async () => {
    const { exports } = JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8'));
    expect(exports['./openapi.json']).toBe('./openapi/openapi.json');
    for (const [entry, names] of Object.entries(release.exports)) {
      const module = await import(`${ROOT}/${exports[entry.replace('numserve', '.')].default}`);
      expect(missing(names, exportsOf(module)), entry).toEqual([]);
    }
  });
});
