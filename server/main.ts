#!/usr/bin/env node
// The `numserve` command, which owns the process: its signals and its exit.
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import closeWithGrace from 'close-with-grace';
import { readCommandLine } from './command-line.js';
import type { Settings } from './settings.js';
import { startTracing } from './tracing.js';

/** `process.exit` waits for every thread, and one inside LAPACK may not return for minutes. */
function exitAtOnce(status: number): void {
  const koffi: typeof import('koffi') = createRequire(import.meta.url)('koffi');
  koffi.load(process.platform === 'win32' ? 'msvcrt.dll' : null).func('void _exit(int)')(status);
}

function isLoopback(bound: AddressInfo | string): boolean {
  return typeof bound === 'string' || /^(::1$|(::ffff:)?127\.)/.test(bound.address);
}

/** Process 1 ignores a signal that it has no handler for. The function returned stops watching, and gives any that came. */
function watchSignals(): () => NodeJS.Signals | undefined {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  process.once('SIGTERM', note).once('SIGINT', note);
  return () => {
    process.off('SIGTERM', note).off('SIGINT', note);
    return received;
  };
}

async function serve(settings: Settings): Promise<void> {
  const earlySignal = watchSignals();
  const { buildApp } = await import('./app.js');
  const tracing = await startTracing();
  const { app, isStuck, warmUp } = await buildApp(settings, tracing?.tracer);
  if (settings.warmUpMs > 0) await warmUp();
  // The app keeps its own deadline. A second signal ends the wait.
  closeWithGrace({ delay: false, logger: false }, async ({ err, signal }) => {
    if (err) app.log.fatal({ err }, 'shutting down after an unexpected error');
    else app.log.info({ signal }, 'shutting down');
    await app.close();
    await tracing?.close();
    if (!isStuck()) return;
    app.log.warn('not waiting for a cancelled job that is inside a native call');
    exitAtOnce(err ? 1 : 0);
  });
  const signal = earlySignal();
  if (signal) {
    process.emit(signal, signal);
    return;
  }
  const url = await app.listen({
    host: settings.host,
    port: settings.port,
    listenTextResolver: (address) => `numserve is listening at ${address}`,
  });
  // The address is worth a line at any level.
  if (!['trace', 'debug', 'info'].includes(settings.logLevel))
    app.log.child({}, { level: 'info' }).info(`numserve is listening at ${url}`);
  if (settings.apiKeys.length === 0 && !app.addresses().every(isLoopback)) {
    app.log.warn('listening beyond loopback with no API key: anyone who can connect can use it. Set NUMSERVE_API_KEYS');
  }
}

try {
  const command = readCommandLine(process.argv.slice(2), process.env);
  if (typeof command === 'string') console.log(command);
  else await serve(command);
} catch (error) {
  const { message, syscall } = error as NodeJS.ErrnoException;
  console.error(
    `numserve: ${message}${syscall === 'listen' || syscall === 'getaddrinfo' ? '; check HOST and PORT' : ''}`,
  );
  process.exit(1);
}
