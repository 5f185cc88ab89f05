import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { DEADLINE_OPTIONS, REPLY_OPTIONS } from '../request-options.js';
import type { Routine } from '../routine.js';
import { FAMILIES } from '../routines/families.js';
import { ROUTINES } from '../routines/index.js';
import { declareOwnRoutine, type OwnDeclaration } from './declare.js';

/** Other routes under `/v1`. */
const TAKEN_FAMILIES = ['jobs', 'pipeline', 'info'];

const word = z.string().regex(/^[a-z][a-z0-9_]*$/, 'it must be lower-case letters, digits and "_", from a letter');
const declarations = z.array(
  z.looseObject({
    family: word.optional(),
    name: word,
    summary: z.string(),
    arguments: z.record(word, z.instanceof(z.ZodType, { error: 'it must be a schema from numserve/extend' })),
    outputs: z.record(word, z.string()).refine((outputs) => Object.keys(outputs).length > 0, 'it must name an output'),
    run: z.custom((value) => typeof value === 'function', 'it must be a function'),
  }),
  'the default export must be a list of routines',
);

function clashOf(routine: Routine, known: Iterable<Routine>): string | undefined {
  const { id, family, name, arrays, options } = routine;
  if (TAKEN_FAMILIES.includes(family)) return `${id} is under the route /v1/${family}`;
  // In a built-in family, the name alone is the operation's in generated clients.
  const isRival = (other: Routine): boolean => other.name === name && family in FAMILIES && other.family in FAMILIES;
  for (const other of known) if (other.id === id || isRival(other)) return `${id} clashes with ${other.id}`;
  if (arrays.size === 0) return `${id} has no array among its arguments`;
  const shared = [...arrays.keys(), ...options.keys()].find(
    (key) => REPLY_OPTIONS.has(key) || DEADLINE_OPTIONS.has(key),
  );
  return shared && `the argument ${shared} of ${id} clashes with an option of every routine`;
}

async function addModule(path: string, routines: Map<string, Routine>): Promise<void> {
  const { default: listed } = await import(pathToFileURL(resolve(path)).href);
  const [issue] = declarations.safeParse(listed).error?.issues ?? [];
  if (issue) throw new Error([z.core.toDotPath(issue.path), issue.message].filter(Boolean).join(': '));
  for (const item of listed as (Routine | OwnDeclaration<z.ZodRawShape, string>)[]) {
    const routine = 'id' in item ? item : declareOwnRoutine(item);
    const clash = clashOf(routine, routines.values());
    if (clash) throw new Error(clash);
    routines.set(routine.id, routine);
  }
}

/** The built-in routines and those of the modules at `paths`, by id. Each thread loads them for itself. */
export async function loadRoutines(paths: readonly string[] = []): Promise<ReadonlyMap<string, Routine>> {
  const routines = new Map(ROUTINES);
  for (const path of paths) {
    await addModule(path, routines).catch((cause) => {
      throw new Error(`NUMSERVE_ROUTINES: ${path}: ${cause instanceof Error ? cause.message : cause}`, { cause });
    });
  }
  return routines;
}
