/** Compiles each `src/kernels/NAME/index.ts` (AssemblyScript) to `dist/kernels/NAME.wasm`, if its sources changed. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const SOURCES = 'src/kernels';
// Warning 112 is about passing v128 to the host, which no entry point does.
const FLAGS = [
  '--disableWarning',
  '112',
  '-O3',
  '--noAssert',
  '--enable',
  'simd',
  '--runtime',
  'stub',
  '--use',
  'abort=',
];

/** `file` and all that it imports, directly or not. */
function sourcesOf(file: string, found: Set<string> = new Set()): Set<string> {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']+)'/g)) {
    sourcesOf(join(dirname(file), `${path}.ts`), found);
  }
  return found;
}

function isCurrent(output: string, entry: string): boolean {
  if (!existsSync(output)) return false;
  const built = statSync(output).mtimeMs;
  return [...sourcesOf(entry), import.meta.filename].every((file) => statSync(file).mtimeMs < built);
}

/** TypeScript's syntax has no decorators on functions, so the sources write `// @inline`, which the linter can parse. */
function readSource(file: string, folder: string): string | null {
  const path = resolve(folder, file);
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll('// @inline', '@inline') : null;
}

for (const name of readdirSync(SOURCES)) {
  const entry = join(SOURCES, name, 'index.ts');
  const output = `dist/kernels/${name}.wasm`;
  if (!existsSync(entry) || isCurrent(output, entry)) continue;
  const { main } = await import('assemblyscript/asc');
  const { error } = await main([entry, '--outFile', output, ...FLAGS], {
    stderr: process.stderr,
    readFile: readSource,
  });
  if (error) throw error;
}
