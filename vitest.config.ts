import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/helpers/setup.ts'],
    // Many tests wait for a process of their own, so even two cores keep two files going.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // These only catch a hang: no test asserts a time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
