import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/helpers/setup.ts'],
    // These only catch a hang: no test asserts a time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
