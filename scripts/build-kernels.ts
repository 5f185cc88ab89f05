/** Compiles each `src/kernels/NAME/index.ts` (AssemblyScript) to `dist/kernels/NAME.wasm`, if its sources changed. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

const SOURCES = 'src/kernels';
const OUTPUTS = 'dist/kernels';
// Warning 112 is about passing v128 to the host, which no entry point does. `--debug` keeps names, for profiles.
const FLAGS = '--disableWarning 112 -O3 --debug --noAssert --enable simd --runtime stub --use abort='.split(' ');
/** A change to either of these outdates every output. */
const TOOLS = [import.meta.filename, createRequire(import.meta.url).resolve('assemblyscript/package.json')];

interface Target {
  readonly file: string;
  readonly args: string[];
  /** The text of each source. */
  readonly sources: string[];
}

/** The text of `file` and of all that it imports, directly or not. The compiler reports one that is missing. */
function sourcesOf(file: string, found: Map<string, string> = new Map()): Map<string, string> {
  if (found.has(file) || !existsSync(file)) return found;
  const text = readFileSync(file, 'utf8');
  found.set(file, text);
  for (const [, path] of text.matchAll(/(?:from|import) ['"](\.[^'"]*)['"]/g)) {
    for (const ending of ['.ts', '/index.ts']) sourcesOf(join(dirname(file), path + ending), found);
  }
  return found;
}

/** A kernel that asks whether it has relaxed SIMD is built both ways, and `Kernel` takes the one that Node can run. */
function targetsOf(name: string): Target[] {
  const entry = join(SOURCES, name, 'index.ts');
  const sources = [...sourcesOf(entry).values()];
  if (sources.length === 0) return [];
  const plain = { file: `${name}.wasm`, args: [entry, ...FLAGS], sources };
  if (!sources.some((text) => text.includes('ASC_FEATURE_RELAXED_SIMD'))) return [plain];
  return [plain, { file: `${name}.relaxed.wasm`, args: [...plain.args, '--enable', 'relaxed-simd'], sources }];
}

/** An empty custom section, named by a hash of all that the output depends on. File times change without cause. */
function stampOf({ sources }: Target): Buffer {
  const hash = createHash('sha256');
  for (const text of [...TOOLS.map((file) => readFileSync(file)), ...sources]) hash.update(text);
  const name = Buffer.from(hash.digest('hex'));
  return Buffer.concat([Buffer.of(0, name.length + 1, name.length), name]);
}

/** TypeScript's syntax has no decorators on functions, so the sources write `// @inline`, which the linter can parse. */
function readSource(file: string, folder: string): string | null {
  const path = resolve(folder, file);
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll('// @inline', '@inline') : null;
}

/**
 * V8 swaps in a function's optimised code only when it is next called. So a hot loop must not be merged into a caller
 * that runs once: `// @noinline` above a function keeps it apart.
 */
async function compile({ args, sources }: Target): Promise<Uint8Array> {
  const { main } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const apart = [...sources.join('\n').matchAll(/\/\/ @noinline\s+(?:export )?function (\w+)/g)];
  const keepApart = {
    afterCompile(module: { runPasses(passes: string[]): void }): void {
      for (const pattern of apart.flatMap(([, name]) => [`*/${name}`, `*/${name}<*`])) {
        binaryen.setPassArgument('no-inline', pattern);
        module.runPasses(['no-inline']);
      }
    },
  };
  let binary: Uint8Array = new Uint8Array();
  const { error } = await main([...args, '--outFile', 'kernel.wasm'], {
    stderr: process.stderr,
    readFile: readSource,
    writeFile(_: string, contents: Uint8Array | string): void {
      if (typeof contents !== 'string') binary = contents;
    },
    transforms: [keepApart as never],
  });
  if (error) throw error;
  return binary;
}

const targets = readdirSync(SOURCES).flatMap(targetsOf);
mkdirSync(OUTPUTS, { recursive: true });
for (const file of readdirSync(OUTPUTS)) {
  if (!targets.some((target) => target.file === file)) rmSync(join(OUTPUTS, file), { recursive: true });
}
for (const target of targets) {
  const [output, stamp] = [join(OUTPUTS, target.file), stampOf(target)];
  if (existsSync(output) && readFileSync(output).subarray(-stamp.length).equals(stamp)) continue;
  // A running service never sees half a file.
  writeFileSync(`${output}.part`, Buffer.concat([await compile(target), stamp]));
  renameSync(`${output}.part`, output);
}
