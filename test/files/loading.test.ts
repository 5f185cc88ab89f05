import { expect, it } from 'vitest';
import { output } from '../helpers/programs.js';

it('listing the formats loads none of their libraries', async () => {
  const hook = `export function resolve(name, context, next) {
    if (/hyparquet|flechette|h5wasm|fzstd|lz4js/.test(name)) throw new Error(name + ' is loaded');
    return next(name, context);
  }`;
  const script = `import { register } from 'node:module';
    register('data:text/javascript,' + encodeURIComponent(${JSON.stringify(hook)}));
    const { FORMATS } = await import('./dist/src/formats/formats.js');
    await FORMATS.find(({ name }) => name === 'Parquet').read.load().catch(({ message }) => console.log(message));`;
  expect(await output(process.execPath, ['--input-type=module', '-e', script])).toMatch(
    /^(hyparquet|fzstd|lz4js)\S* is loaded/,
  );
});
