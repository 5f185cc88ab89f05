// Routines that wait at a gate until a test opens it, and then end in a chosen way.
import { appendFileSync, existsSync } from 'node:fs';
import { declareRoutine, realArgument, z } from 'numserve/extend';

function gated(name, then) {
  return declareRoutine({
    name,
    summary: 'For tests',
    arguments: { x: realArgument('Any values.'), gate: z.string().describe('A folder.') },
    outputs: { result: 'The first value.' },
    run({ x, gate }, { onProgress }) {
      onProgress?.(0.5);
      appendFileSync(`${gate}/entered`, `${process.pid}\n`);
      while (!existsSync(`${gate}/open`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      then?.();
      return { result: x.data[0] };
    },
  });
}

export default [
  gated('wait'),
  gated('end_thread', () => process.exit(1)),
  gated('end_process', () => process.kill(process.pid, 'SIGKILL')),
];
