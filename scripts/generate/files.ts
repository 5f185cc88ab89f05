import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { FAMILIES } from '../../schemas/routines/families.js';
import { withFormatTables } from './format-tables.js';
import { referencePage } from './reference.js';

/** Workers run only from the build, so the app that gives the document is the built one. */
const PRINT_DOCUMENT = `
  const app = await (await import('numserve')).createApp({ workers: 1, backend: 'embedded', logLevel: 'silent' });
  await app.ready();
  console.log(JSON.stringify(app.swagger(), null, 2));
  await app.close();`;

/** The committed files that come from the declarations, by path. */
export async function generatedFiles(): Promise<Map<string, string>> {
  const document = execFileSync(process.execPath, ['-e', `(async () => {${PRINT_DOCUMENT}})()`], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const files = new Map([['openapi/openapi.json', document]]);
  for (const family of Object.keys(FAMILIES)) files.set(`docs/reference/${family}.md`, referencePage(family));
  return files.set('docs/formats.md', withFormatTables(readFileSync('docs/formats.md', 'utf8')));
}
